type Nat -- @Type end
node z -- Nat :value! end
node s Nat :prev -- Nat :value! end

node max Nat :x! Nat :y -- Nat :r end
node maxS Nat :x Nat :y! -- Nat :r end
rule z max (max)-y r-(max) end
rule s max (max)-y (s)-prev maxS r-(max) end
rule z maxS (maxS)-x s r-(maxS) end
rule s maxS (s)-prev (maxS)-x max s r-(maxS) end

z z s s max $second
z s s s z s max
