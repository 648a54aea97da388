define-node z -- value! end
define-node s prev -- value! end
define-node erase target! end
define-rule z erase end
define-rule erase s erase end
define-node copy target! -- a b end
define-rule z copy z connect z connect end
define-rule s copy ( prev a b ) prev copy s b connect s a connect end
define-node add x! y -- r end
define-rule z add connect end
define-rule s add ( r ) add s r connect end
define-node mul x! y -- r end
define-rule z mul z connect erase end
define-rule s mul ( r ) copy ( x a b ) x a mul b add r connect end
define-node pred x! -- r end
define-rule z pred z connect end
define-rule s pred connect end
define-node take-from x! y -- r end
define-rule z take-from connect end
define-rule s take-from ( r ) pred take-from r connect end
define three z s s s end
z s s three mul
z s three take-from
