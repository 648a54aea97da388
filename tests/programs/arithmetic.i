type Nat -- @Type end
node z -- Nat :value! end
node s Nat :prev -- Nat :value! end

node erase Nat :target! -- end
rule z erase end
rule s erase (s)-prev erase end

node dup Nat :target! -- Nat :a Nat :b end
rule z dup z a-(dup) z b-(dup) end
rule s dup (s)-prev dup s b-(dup) s a-(dup) end

node add Nat :x! Nat :y -- Nat :r end
rule z add (add)-y r-(add) end
rule s add (add)-y (s)-prev add s r-(add) end

node mul Nat :x! Nat :y -- Nat :r end
rule z mul z r-(mul) (mul)-y erase end
rule s mul (mul)-y dup (s)-prev mul add r-(mul) end

node pred Nat :x! -- Nat :r end
rule z pred z r-(pred) end
rule s pred (s)-prev r-(pred) end

node takeFrom Nat :x! Nat :y -- Nat :r end
rule z takeFrom (takeFrom)-y r-(takeFrom) end
rule s takeFrom (takeFrom)-y pred (s)-prev takeFrom r-(takeFrom) end

claim three -- Nat end
define three z s s s end

three z s s mul
three z s takeFrom
