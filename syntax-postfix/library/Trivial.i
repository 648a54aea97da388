// The type with one value, for lists whose items do not matter.

type Trivial -- @Type end

node sole -- Trivial :value! end
