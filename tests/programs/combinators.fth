define-node con a b -- value! end
define-node copy target! -- a b end
define-node erase target! end
define-rule con con ( a b c d ) a c connect b d connect end
define-rule copy copy rot connect connect end
define-rule con copy ( a b c d ) a copy b copy ( a1 a2 b1 b2 ) a1 b1 con c connect a2 b2 con d connect end
define-rule con erase erase erase end
define-rule copy erase erase erase end
define-rule erase erase end
define main link con copy copy erase ( f g ) link ( r ) g con f connect r end
main
