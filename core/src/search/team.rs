//! Searches that cooperate. The core has no threads: the caller steps each member on one, and has them confer.

use super::Search;

impl Search<'_> {
    /// Makes fresh searches of one problem, with different seeds and each with its share of the budget, into a team.
    ///
    /// Only `lns` on a fleet cooperates. Other members just search side by side.
    pub fn form_team(members: &mut [Self]) {
        let size = members.len();
        members.iter_mut().enumerate().for_each(|(number, member)| member.run.join(number, size));
    }

    /// Lets a team pool what it has found. Call it every millisecond or so, when no member is in a step. If each has done
    /// a fixed number of iterations by then, the result is repeatable. The team's plan is the best of its members'.
    ///
    /// A member may miss conferences. When it is back, it takes up the team's plan.
    #[cfg_attr(not(feature = "lns-moves"), allow(unused_variables))]
    pub fn confer(members: &mut [Self]) {
        #[cfg(feature = "lns-moves")]
        confer(members);
    }
}

/// `None` where the members do not cooperate.
#[cfg(feature = "lns-moves")]
fn confer(members: &mut [Search]) -> Option<()> {
    let attending = members.len();
    let (leader, others) = members.split_first_mut()?;
    let view = leader.view;
    let is_same_problem = |other: &Search| other.view.is_same_as(&view);
    let (mut leader, random) =
        leader.run.member(&view, leader.memory.reborrow()).filter(|_| others.iter().all(is_same_problem))?;
    let mut each = |visit: &mut dyn FnMut(usize, &mut super::lns::general::Member)| {
        (1..).zip(&mut *others).try_for_each(|(number, other)| {
            other.run.member(&view, other.memory.reborrow()).map(|(mut member, _)| visit(number, &mut member))
        })
    };
    let mut can_divide = leader.can_divide(&view);
    each(&mut |_, member| leader.learn(&view, member, false))?;
    each(&mut |_, member| {
        member.learn(&view, &mut leader, true);
        can_divide &= member.can_divide(&view);
        member.compare_mail(&view, &leader);
    })?;
    if can_divide {
        leader.collect_own(&view);
        each(&mut |_, member| leader.collect(&view, member))?;
        leader.divide(&view, random, attending);
        leader.receive(0, None);
        each(&mut |number, member| member.receive(number, Some(&leader)))?;
    }
    Some(())
}
