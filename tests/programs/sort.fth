define-node z -- value! end
define-node s prev -- value! end
define-node nil -- value! end
define-node cons head tail -- value! end
define-node order x! y -- low high end
define-node order-s x y! -- low high end
define-rule z order ( y low high ) z low connect y high connect end
define-rule s order ( low high ) order-s high connect low connect end
define-rule z order-s ( x low high ) z low connect x s high connect end
define-rule s order-s ( y x low high ) x y order s high connect s low connect end
define-node insert x target! -- r end
define-rule nil insert swap nil cons connect end
define-rule cons insert ( y ys x r ) x y order ys insert cons r connect end
define-node sort target! -- r end
define-rule nil sort nil connect end
define-rule cons sort ( r ) sort insert r connect end
z s  z s s  z  nil cons cons cons sort
