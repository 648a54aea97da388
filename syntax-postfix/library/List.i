// Singly linked lists. `tail head cons` puts an item in front.

type List @Type -- @Type end

node null -- 'Item List :value! end
node cons 'Item :head 'Item List :tail -- 'Item List :value! end

// `rest target append` walks `target` and hangs `rest` on its end.
node append 'Item List :target! 'Item List :rest -- 'Item List :result end

rule null append (append)-rest result-(append) end

rule cons append
  (append)-rest (cons)-tail append $joined
  joined (cons)-head cons result-(append)
end
