type Letter -- @Type end
node a -- Letter :value! end
node b -- Letter :value! end
node c -- Letter :value! end

type List @Type -- @Type end
node cons 'T :head 'T List :tail -- 'T List :value! end
type Diff @Type -- @Type end
node diff 'T List :front -- 'T List :back 'T Diff :value! end

node open 'T Diff :target! 'T List :ending -- 'T List :whole end
rule diff open (open)-ending back-(diff) (diff)-front whole-(open) end

node join 'T Diff :target! 'T Diff :other -- 'T Diff :r end
rule diff join (diff)-front diff r-(join) (join)-other open back-(diff) end

(diff) @spread $front c cons front @connect
(diff) @spread @swap b cons a cons @connect
join
