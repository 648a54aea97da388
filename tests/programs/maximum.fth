define-node z -- value! end
define-node s prev -- value! end
define-node max x! y -- r end
define-node max/s x y! -- r end
define-rule z max connect end
define-rule s max ( r ) max/s r connect end
define-rule z max/s swap s connect end
define-rule s max/s ( y x r ) x y max s r connect end
z s s z max
z s z s s s max swap
