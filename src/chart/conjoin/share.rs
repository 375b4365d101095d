//! What conjuncts share: the contraction set.

use super::is_nested;
use super::modifiers::left_pending;
use super::state::{Around, Join, Pending, Sharing, Stage};
use crate::chart::Kind;
use crate::chart::deduction::Deduction;
use crate::chart::edge::{Edge, Rule};
use crate::chart::goals::{GoalId, Target};
use crate::chart::item::{Action, Assumed, Body, Foot, Home, ItemId, Key, Phrase};
use crate::chart::rules::Pair;
use crate::chart::rules::substitute::{Filler, fill, perform_at};
use crate::score::{FUTURE, UNPARALLEL};
use crate::tables::{Cost, Part, PartId, PartList, PlanId, Stack, Stacking, SupertreeId};

/// Share a part on the right (Sarkar and Joshi 7.4, rule 6).
///
/// ```text
///  [A -> α • B β, i, j]
/// ----------------------  a conjunction follows, or an earlier conjunct did the same
/// [A/B -> α B • β, i, j]
/// ```
pub fn share_right(cx: &mut Deduction<'_>, id: ItemId, key: Key, part: PartId) {
    let facts = cx.tables.shapes.facts[part];
    if may_leave_pending(cx, key.goal)
        && cx.is_wide(key)
        && facts.ports > 0
        && !facts.holds_foot
        && key.foot != Foot::Last
    {
        let pending = cx.cache.parts.build(&[part]);
        let filler = Filler {
            action: Some(Action::Park(facts.ports)),
            foot: key.foot,
            pending,
            open: false,
            own: false,
        };
        fill(cx, key, filler, Edge::unary(Rule::Park, id));
    }
}

/// Whether some coordination could fill what a phrase of this goal leaves pending here.
pub fn may_leave_pending(cx: &Deduction<'_>, goal: GoalId) -> bool {
    let goal = &cx.chart.goals[goal];
    !cx.conjunctions().is_empty()
        || goal.around.pending >= Pending::Any
        || (goal.around.pending == Pending::Stranded && goal.start + 1 == cx.now)
}

/// Whether a tree may hand its pending parts to its parent. A stranded preposition may: it is one
/// word, in a category that is declared as stranding. A tree of a raising category may hand up one.
pub fn may_hand_up(cx: &Deduction<'_>, key: Key, tree: &Phrase) -> bool {
    let (shapes, declared) = (&cx.tables.shapes, &cx.tables.grammar.coordination);
    let [own, lower] = [tree.head().map(|head| head.0), tree.sharing.lower]
        .map(|node| node.map(|node| shapes.supertrees[node].category));
    let is_stranded = cx.chart.goals[key.goal].start + 1 == cx.now
        && own.into_iter().chain(lower).any(|category| declared.stranding.contains(&category));
    is_stranded
        || (own.is_some_and(|category| declared.raising.contains(&category))
            && cx.cache.parts.iter(tree.sharing.pending).count() == 1
            && left_pending(cx, tree).is_none())
}

/// Whether a predicative tree may begin here with its clause substituted at the foot. A later conjunct
/// may, and so may a first one out of whose clause a part could be raised.
pub fn may_ground(cx: &Deduction<'_>, goal: GoalId, plan: PlanId, open: bool) -> bool {
    let raising = &cx.tables.grammar.coordination.raising;
    cx.chart.goals[goal].around.in_conjunct
        || (!open
            && cx.chart.kind != Kind::Recovery
            && raising.contains(&cx.tables.tree(plan).category()))
}

/// Whether a grounded phrase can only be a first conjunct, and has filled a site without raising a part
/// out of it. The tree that adjoins to its clause gives those readings.
pub fn is_grounded_in_vain(cx: &Deduction<'_>, key: Key, phrase: &Phrase) -> bool {
    phrase.sharing.grounded
        && !cx.chart.goals[key.goal].around.in_conjunct
        && (key.open || (phrase.todo.is_none() && !phrase.sharing.raised))
}

/// Whether a result would fill the foot of a grounded tree, though nothing may adjoin to it.
pub fn cannot_be_embedded(cx: &Deduction<'_>, pair: &Pair) -> bool {
    let (Body::Phrase(tree), Body::Phrase(clause)) = (pair.waiting.body, pair.found.body) else {
        return false;
    };
    let shapes = &cx.tables.shapes;
    let root = |(node, _)| {
        shapes.supertrees[shapes.levels_above(node).last().map_or(node, |it| it.parent)].category
    };
    tree.sharing.grounded
        && clause.stack.constraint == Stacking::null()
        && tree.head().map(root) == clause.head().map(root)
}

/// Whether a result is a subtree without words, that would be the first thing which conjuncts share.
/// Each conjunct can have it for itself, and the graph is then the same.
pub fn shares_nothing(cx: &Deduction<'_>, pair: &Pair) -> bool {
    matches!(pair.waiting.body, Body::Phrase(whole) if whole.sharing.joined.is_some())
        && matches!(pair.found.body, Body::Phrase(_))
        && !(cx.is_wide(pair.found) || pair.found.open)
}

/// What one caller allows the results of the goal that it calls.
pub fn coordination_around(cx: &Deduction<'_>, caller: &Key, target: Target) -> Around {
    let above = cx.chart.goals[caller.goal].around;
    match caller.body {
        Body::Join(join) => {
            let join = &cx.cache.joins[join];
            let shares_right = join.whole.is_some_and(|whole| whole.sharing.pending.is_some());
            let pending = if shares_right { Pending::Deep } else { Pending::Never };
            Around { in_conjunct: join.stage == Stage::Conjunct, shares_right, pending }
        }
        Body::BeforeHead(..) | Body::Adjoining { .. } => above,
        Body::Phrase(_) if matches!(target, Target::Part { .. }) => {
            Around { in_conjunct: false, ..above }
        }
        Body::Phrase(_)
            if above.pending == Pending::Deep
                && cx
                    .category_of(target)
                    .is_some_and(|it| cx.tables.grammar.coordination.raising.contains(&it)) =>
        {
            Around { pending: Pending::Deep, ..Around::default() }
        }
        Body::Phrase(_) if !cx.tables.grammar.coordination.stranding.is_empty() => {
            Around { pending: above.pending.min(Pending::Stranded), ..Around::default() }
        }
        _ => Around::default(),
    }
}

/// Conjoin (Sarkar and Joshi 4.2, and 7.4, rule 5).
///
/// ```text
/// [A/γ and •, i, j]   [A/γ •, j, k]
/// ---------------------------------  their supertrees have one shape, and unify
///       [A/γ and A/γ •, i, k]
/// ```
///
/// Gives the conjuncts as one phrase, with its foot and the cost of the step.
pub fn conjoin(
    cx: &mut Deduction<'_>,
    pair: &Pair,
    join: Join,
    whole: Phrase,
    next: Phrase,
) -> Option<(Phrase, Foot, Cost)> {
    let shapes = &cx.tables.shapes;
    let ((supertree, features), (next_supertree, mut next_features)) =
        (whole.head()?, next.head()?);
    let [category, next_category] =
        [supertree, next_supertree].map(|node| shapes.supertrees[node].category);
    let rule = cx
        .tables
        .joins
        .partners(join.conjunction, category)
        .iter()
        .find(|partner| partner.0 == next_category)?
        .1;
    let (open, unlike) = (pair.found.open, category != next_category);
    let embeds = matches!(pair.waiting.foot, Foot::Span(..));
    let foot = match (pair.waiting.foot, pair.found.foot) {
        (foot @ (Foot::Span(..) | Foot::Absent), Foot::Absent) => foot,
        (Foot::First, Foot::First) => Foot::First,
        (Foot::Last, Foot::Last) => Foot::Last,
        (Foot::Last, Foot::Absent) if open => Foot::Absent,
        _ => return None,
    };
    let same =
        |a: SupertreeId, b: SupertreeId| a == b || (embeds && shapes.same_but_for_root(a, b));
    let shares_alike = match open {
        true => {
            next.assumed.tree
                || leaves_of(cx, next.sharing.pending)
                    .ends_with(&leaves_of(cx, whole.sharing.pending))
        }
        false => {
            next.sharing.pending == whole.sharing.pending && !is_nested(cx, next, join.conjunction)
        }
    };
    // An open conjunct may yet end in a stranded word, which would leave the shared part pending.
    let declared = &cx.tables.grammar.coordination;
    let may_strand = open
        && [&declared.stranding, &declared.raising, &declared.shared_modifiers]
            .iter()
            .any(|it| !it.is_empty());
    if !(unlike || same(supertree, next_supertree))
        || !(shares_alike || may_strand)
        || (next.stack.wanting && (next.stack.used || unlike))
        || (next.sharing.grounded && cx.is_initial_root(&next))
    {
        return None;
    }
    if unlike {
        next_features = cx.cache.seal(next_features)?;
    }
    let depth = shapes.ports_above_real_node(supertree) as u16;
    let features = cx.cache.join(rule, depth, features, next_features, unlike)?;
    let whole = Phrase {
        home: Home::Head { supertree, features },
        stack: Stack { wanting: whole.stack.wanting || next.stack.wanting, ..whole.stack },
        sharing: Sharing {
            lower: whole
                .sharing
                .lower
                .filter(|&lower| next.sharing.lower.is_some_and(|other| same(lower, other))),
            root_only: whole.sharing.root_only || next.sharing.root_only || embeds,
            ..whole.sharing
        },
        ..whole
    };
    let unparallel = Cost::from(whole.stack.used != next.stack.used || unlike) * UNPARALLEL
        + Cost::from(whole.sharing.raised != next.sharing.raised && !open) * UNPARALLEL
        + Cost::from(!shares_alike) * FUTURE;
    Some((whole, foot, cx.tables.joins.rules[rule].cost + unparallel))
}

/// Finish a coordination (Sarkar and Joshi 4.3). It goes on to fill what its conjuncts share.
///
/// ```text
/// [A/γ and A/γ •, i, j]
/// ---------------------
///    [A -> • γ, i, j]
/// ```
pub fn finish_coordination(
    cx: &mut Deduction<'_>,
    key: Key,
    join: Join,
    whole: Phrase,
    edge: Edge,
) -> Option<ItemId> {
    let home = perform_at(cx, whole.home, whole.sharing.pending.map(|_| Action::Unpark))?;
    let stack = Stack { wanting: whole.stack.wanting, ..cx.empty_stack(whole.head()?.0) };
    let joined = (join.template.is_none() && join.held.is_none()).then_some(join.conjunction);
    // What an open coordination will leave pending is as unknown as it is for a predicted tree.
    let tree = key.open && cx.chart.goals[key.goal].around.shares_right;
    let phrase = Phrase {
        assumed: Assumed { tree, ..Assumed::default() },
        sharing: Sharing { joined, root_only: whole.sharing.root_only, ..Sharing::default() },
        ..Phrase::new(home, whole.sharing.pending, stack)
    };
    cx.add(Key { body: Body::Phrase(phrase), ..key }, edge)
}

/// The sites and words of some parts, in order.
fn leaves_of(cx: &Deduction<'_>, parts: Option<PartList>) -> Vec<PartId> {
    let below = |part| match cx.tables.shapes.parts[part] {
        Part::Phrase { children, .. } => leaves_of(cx, children),
        _ => vec![part],
    };
    cx.cache.parts.iter(parts).flat_map(below).collect()
}
