type Nat -- @Type end
node z -- Nat :value! end
node s Nat :prev -- Nat :value! end
type List -- @Type end
node nil -- List :value! end
node cons Nat :head List :tail -- List :value! end

node order Nat :x! Nat :y -- Nat :low Nat :high end
node orderS Nat :y! Nat :x -- Nat :low Nat :high end
rule z order z low-(order) (order)-y high-(order) end
rule s order (s)-prev (order)-y orderS high-(order) low-(order) end
rule z orderS z low-(orderS) (orderS)-x s high-(orderS) end
rule s orderS (s)-prev (orderS)-x order s high-(orderS) s low-(orderS) end

node insert List :target! Nat :x -- List :r end
rule nil insert nil (insert)-x cons r-(insert) end
rule cons insert
  (cons)-head (insert)-x order $high $low
  high (cons)-tail insert low cons r-(insert)
end

node sort List :target! -- List :r end
rule nil sort nil r-(sort) end
rule cons sort (cons)-head (cons)-tail sort insert r-(sort) end

nil z cons z s s cons z s cons sort
