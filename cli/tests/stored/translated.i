type Term -- @Type end

node cons
  Term :end1
  --------
  Term :out
  Term :value!
end

node CopyDual
  Term :c
  Term :d
  --------
  Term :value!
end

node Leaf
  --------
  Term :value!
end

node Spare
  Term :a
  Term :b
  --------
  Term :value!
end

node Copy
  Term :target!
  --------
  Term :a
  Term :b
end

rule cons Copy
  Leaf out-(cons)
  (cons)-end1 Copy b-(Copy) a-(Copy)
end

rule CopyDual Copy
  (CopyDual)-c a-(Copy)
  (CopyDual)-d b-(Copy)
end

rule Leaf Copy
  Leaf a-(Copy)
  Leaf b-(Copy)
end

Leaf Copy $x $first1
x cons
first1 $first $second $third

// inet: symbol Copy = Copy'
// inet: symbol CopyDual = Copy' dual
// inet: symbol cons = cons ports 2 1
