// Unary numbers, with addition, multiplication and the maximum.

type Nat -- @Type end

node zero -- Nat :value! end
node add1 Nat :prev -- Nat :value! end

node add Nat :target! Nat :addend -- Nat :result end

rule zero add (add)-addend result-(add) end
rule add1 add (add)-addend (add1)-prev add add1 result-(add) end

claim one -- Nat end
claim two -- Nat end
claim three -- Nat end
claim four -- Nat end

define one zero add1 end
define two one one add end
define three two one add end
define four two two add end

// A wire has two ends, so dropping and copying a number are nodes too.
node natErase Nat :target! -- end
node natDup Nat :target! -- Nat :second Nat :first end

rule zero natErase end
rule add1 natErase (add1)-prev natErase end

rule zero natDup zero second-(natDup) zero first-(natDup) end

rule add1 natDup
  (add1)-prev natDup
  add1 first-(natDup)
  add1 second-(natDup)
end

node mul Nat :target! Nat :mulend -- Nat :result end

rule zero mul zero result-(mul) (mul)-mulend natErase end

rule add1 mul
  (mul)-mulend natDup $factor $term
  (add1)-prev factor mul term add result-(mul)
end

// A node waits on one port only, so `max` looks at the first number and `maxAux` at the second.
node max Nat :first! Nat :second -- Nat :result end
node maxAux Nat :first Nat :second! -- Nat :result end

rule zero max (max)-second result-(max) end
rule add1 max (max)-second (add1)-prev maxAux result-(max) end

rule zero maxAux (maxAux)-first add1 result-(maxAux) end
rule add1 maxAux (add1)-prev (maxAux)-first max add1 result-(maxAux) end
