define-node a -- value! end
define-node b -- value! end
define-node c -- value! end
define-node cons head tail -- value! end
define-node diff front -- back value! end
define-node open ending target! -- whole end
define-rule diff open ( front back ending whole ) ending back connect front whole connect end
define-node join target! other -- r end
define-rule diff join ( front back other r ) front diff r connect other open back connect end
define push swap cons end
define close diff rot rot connect end
link b push a push close
link c push close
join
