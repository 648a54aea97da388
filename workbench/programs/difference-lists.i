// A difference list holds a list by both ends.
// Joining two takes two interactions, however long they are.

require "std/DiffList.i"
import Nat, zero, add1 from "std/Nat.i"

// `@spread` pushes all the ports of a node, so that a wire can lead back to it.
claim single Nat -- Nat DiffList end
define single
  $item
  (diff) @spread $front
  item cons front @connect
end

zero add1 single
zero single
diffAppend
