define-node a -- value! end
define-node b -- value! end
define-node c -- value! end
define-node cons head tail -- value! end
define-node nil -- value! end
define-node append xs! ys -- r end
define-rule nil append connect end
define-rule cons append ( head tail ys r ) head tail ys append cons r connect end
a b nil cons cons  b c nil cons cons  append
