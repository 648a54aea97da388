// A difference list holds a list by both ends, so two are joined in two interactions.

require "List.i"

type DiffList @Type -- @Type end

node diff 'Item List :front -- 'Item List :back 'Item DiffList :value! end

// Plugs `newBack` into the open end of a difference list, and gives its front.
node diffOpen 'Item DiffList :target! 'Item List :newBack -- 'Item List :oldBack end

rule diff diffOpen
  (diff)-front oldBack-(diffOpen)
  (diffOpen)-newBack back-(diff)
end

node diffAppend 'Item DiffList :target! 'Item DiffList :rest -- 'Item DiffList :result end

rule diff diffAppend
  (diff)-front diff $whole $opening
  opening (diffAppend)-rest diffOpen back-(diff)
  whole result-(diffAppend)
end
