// Mirrors a tree, in fth: a rule finds the wires of its two nodes on the stack.

define-node leaf -- tree! end
define-node fork left right -- tree! end
define-node mirror tree! -- image end

define-rule leaf mirror
  leaf connect
end

define-rule fork mirror
  ( left right image )
  right mirror left mirror fork image connect
end

// A tree that leans to the left.
leaf leaf fork leaf fork mirror
