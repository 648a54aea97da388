type Letter -- @Type end
node a -- Letter :value! end
node b -- Letter :value! end
node c -- Letter :value! end

type List @Type -- @Type end
node cons 'T :head 'T List :tail -- 'T List :value! end
node nil -- 'T List :value! end

node append 'T List :xs! 'T List :ys -- 'T List :r end
rule nil append (append)-ys r-(append) end
rule cons append (append)-ys (cons)-tail append (cons)-head cons r-(append) end

nil c cons b cons  nil b cons a cons  append
