// The greater of two numbers.
// A node waits on one port only, so it takes two nodes to look at two numbers.

import Nat, zero, add1, two, three from "std/Nat.i"

node greater
  Nat :x!
  Nat :y
  --------
  Nat :result
end

// This stands for `greater` once `x` is known to be `smaller + 1`.
node greaterAfter
  Nat :y!
  Nat :smaller
  --------
  Nat :result
end

rule zero greater
  (greater)-y result-(greater)
end

rule add1 greater
  (add1)-prev (greater)-y greaterAfter result-(greater)
end

rule zero greaterAfter
  (greaterAfter)-smaller add1 result-(greaterAfter)
end

rule add1 greaterAfter
  (add1)-prev (greaterAfter)-smaller greater add1 result-(greaterAfter)
end

two three greater
