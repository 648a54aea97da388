//! The innermost loop: fires the pairs on a thread's stack, slice by slice, until a safe point is due.

use std::mem::take;

use super::fuel::Traffic;
use super::order;
use super::stand_ins::is_solvent;
use super::worker::{Pair, Worker};

impl Worker<'_> {
    /// Gives the number of pairs that went by the stack, or nothing if none is left.
    pub(super) fn fire_until_safe_point(&mut self) -> Option<u64> {
        let (mut pairs, may_give) = (0, self.may_give());
        loop {
            let before = self.traffic.pairs;
            let last = match self.waves.is_watching() {
                true => self.fire::<true>(may_give),
                false => self.fire::<false>(may_give),
            };
            let Some(height) = last else {
                if self.waves.release(&mut self.pairs) {
                    continue;
                }
                return None;
            };
            pairs += (self.traffic.pairs - before) as u64;
            self.waves.count_stretch();
            if self.fuel.is_low() {
                let traffic = Traffic {
                    put_off: self.put_off.len(),
                    woken: self.pairs.len() - height,
                    ..take(&mut self.traffic)
                };
                if self.team.budget.threads > 1 {
                    self.fill_small_holes();
                    self.births.note(&self.put_off, self.team.interactions());
                }
                let early = self.sink_early(height);
                order::stack_put_off(&mut self.put_off, &mut self.pairs, height + early);
                pairs += traffic.put_off as u64;
                if self.fuel.renew(traffic, self.is_solitary) {
                    return Some(pairs);
                }
            }
            if self.fuel.is_report_due()
                || may_give && self.has_taker() && self.fuel.has_earned_gift()
            {
                return Some(pairs);
            }
        }
    }

    /// Of the pairs that were woken from this height on, moves those to the bottom that had better wait for the calls
    /// that were put off. It gives their number.
    fn sink_early(&mut self, height: usize) -> usize {
        if self.put_off.is_empty() {
            return 0;
        }
        let (readiness, plans) = (&self.team.readiness, self.team.plans);
        let is_copy_unfinished = self.put_off.iter().all(|&[owner, _]| readiness.is_copier(owner));
        // Unrolled rounds hand their table or their list on from copier to copier, so a hole would pass through all of them.
        let copiers_wait = is_copy_unfinished && self.is_in_shared_loop();
        // SAFETY: the pairs on the stack are this thread's.
        let is_early = |owner| unsafe {
            copiers_wait && (readiness.is_copier(owner) || is_solvent(plans, owner))
                || readiness.must_yield(owner, is_copy_unfinished)
        };
        order::sink(&mut self.pairs[height..], is_early)
    }

    /// Fires pairs until the fuel is low or one may be given away, and gives the height of the stack
    /// under those that the last has made. Apart from its caller, it keeps its state in registers.
    #[inline(never)]
    fn fire<const FOLLOWS_WAVES: bool>(&mut self, may_give: bool) -> Option<usize> {
        let (mark, mut fired) = (self.fuel.next_look(may_give), 0);
        loop {
            let pair @ [owner, facing] = self.pairs.pop()?;
            let (height, before) = (self.pairs.len(), self.fuel.counter);
            // A wave shows only in the pairs that go by the stack.
            self.fire_pair(pair, !FOLLOWS_WAVES);
            let (cost, woken) = (self.fuel.counter - before, &mut self.pairs[height..]);
            self.traffic.numbers += usize::from(facing.number().is_some());
            self.traffic.forks += usize::from(woken.len() > 1);
            self.order.arrange(owner.tag(), cost, woken);
            if FOLLOWS_WAVES {
                self.waves.follow(pair, cost, &mut self.pairs, height);
            }
            fired += 1;
            if self.fuel.counter < mark {
                self.traffic.pairs += fired;
                return Some(height);
            }
        }
    }

    #[inline]
    pub(super) fn fire_pair(&mut self, [owner, facing]: Pair, may_nest: bool) {
        self.fuel.allow_nesting(may_nest);
        let tag = owner.tag();
        let (entry, until_hot) = &mut self.entries[tag.0 as usize];
        *until_hot = until_hot.wrapping_sub(1);
        if *until_hot == 0 {
            *entry = self.team.code.whole_entry(tag).unwrap_or(*entry);
        }
        // SAFETY: this worker owns both nodes, and the entry is the one for the owner's tag.
        unsafe { (*entry)(self, owner, facing) };
        if !self.unlinked.is_empty() {
            self.link_deferred();
        }
    }
}
