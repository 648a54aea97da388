// With directions, each combinator has a dual. Only the rules that fire are given.
type T -- @Type end
node con T :body -- T :x T :value! end
node coCon T :target! T :y -- T :r end
node dup T :target! -- T :a T :b end
node coDup T :a T :b -- T :value! end
node erase T :target! -- end
node coErase -- T :value! end

rule con coCon (con)-body r-(coCon) (coCon)-y x-(con) end
rule coDup dup (coDup)-a a-(dup) (coDup)-b b-(dup) end
rule con dup (con)-body dup con b-(dup) @swap con a-(dup) coDup x-(con) end
rule con erase (con)-body erase coErase x-(con) end
rule coErase erase end

(con) @spread $body $x $identity
x body @connect
identity dup dup erase @swap coCon
