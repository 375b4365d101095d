//! Total weights, as logarithms: of an item's derivations, and of all the ways to reach a goal.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Chart;
use super::edge::{Edge, Rule};
use super::goals::{GoalId, Target, Waiter};
use super::item::{Body, ItemId};
use crate::ids::{Id, deeper};
use crate::score::TreeModel;
use crate::tables::{COST_UNIT, CornerId, Cost, Part, PlanId, Tables};

/// Left recursion within a row is a series, summed until it grows by less than this.
const PRECISION: f64 = 1e-6;
const MOST_ROUNDS: usize = 200;

fn log_weight(cost: Cost) -> f64 {
    -(cost as f64) / COST_UNIT as f64
}

fn log_sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let add = |a: f64, b: f64| {
        if a.min(b) == f64::NEG_INFINITY {
            a.max(b)
        } else {
            a.max(b) + (-(a - b).abs()).exp().ln_1p()
        }
    };
    terms.into_iter().fold(f64::NEG_INFINITY, add)
}

pub(crate) struct Inside<'a> {
    chart: &'a Chart,
    sums: IndexMap<ItemId, f64, FxBuildHasher>,
}

impl<'a> Inside<'a> {
    pub fn new(chart: &'a Chart) -> Self {
        Self { chart, sums: IndexMap::default() }
    }

    pub fn item(&mut self, item: ItemId) -> f64 {
        if let Some(&known) = self.sums.get(&item) {
            return known;
        }
        let chart = self.chart;
        let sum = deeper(|| log_sum(chart.edges(item).map(|edge| self.edge(edge))));
        self.sums.insert(item, sum);
        sum
    }

    pub fn edge(&mut self, edge: &Edge) -> f64 {
        log_weight(edge.cost)
            + edge.items.iter().flatten().map(|&item| self.item(item)).sum::<f64>()
    }

    /// The items in the order in which their sums were finished.
    pub fn summed(&self) -> Vec<ItemId> {
        self.sums.keys().copied().collect()
    }
}

impl Chart {
    /// In bits: the weight of the last token against that of all that could have stood there, the
    /// end included. `None` if it starts no item.
    pub fn surprisal(&self, tables: &Tables, model: &TreeModel) -> Option<f64> {
        let row = self.len().checked_sub(1)?;
        let choice = |plan: PlanId| log_weight(model.choice(tables.plans[plan].tree));
        let trees = |corner: CornerId, heads_only: bool| {
            let plans = tables.shapes.corners[corner].plans.iter();
            log_sum(
                plans
                    .filter(|&&(plan, level)| {
                        !tables.plans[plan].grounded && (level == 0 || !heads_only)
                    })
                    .map(|entry| choice(entry.0)),
            )
        };
        let mut inside = Inside::new(self);
        let forward = self.forward(row, &mut inside, |corner| trees(corner, false));
        let mut heard = Vec::new();
        for id in self.items.ids_from(self.rows[row + 1].start.items) {
            let Some(&before) = forward.get(self.items[id].key.goal.index()) else { continue };
            heard.extend(self.edges(id).filter_map(|edge| match edge.rule {
                Rule::Anchor(anchor) => {
                    let plan = self.anchors[anchor].plan;
                    Some(before + choice(plan) + log_weight(edge.cost - tables.plans[plan].cost))
                }
                Rule::Word(_) | Rule::Opener(..) => Some(before),
                Rule::Predict
                | Rule::Guess { .. }
                | Rule::Pass
                | Rule::Substitute
                | Rule::Complete
                | Rule::Link
                | Rule::Foot
                | Rule::Park
                | Rule::ParkModifier
                | Rule::Lift
                | Rule::Host
                | Rule::AdjoinLeft { .. }
                | Rule::Adjoin { .. }
                | Rule::Future(_)
                | Rule::Begin { .. }
                | Rule::Separate { .. }
                | Rule::Conjunct
                | Rule::Headless
                | Rule::Remnant
                | Rule::Finish { .. }
                | Rule::Slot
                | Rule::Piece { .. }
                | Rule::Unfilled => None,
            }));
        }
        let offered = (self.rows[row].start.goals..forward.len()).filter_map(|goal| {
            match self.goals[GoalId::new(goal)].target {
                Target::Corner(corner) => Some(forward[goal] + trees(corner, true)),
                Target::Part { part, .. } => {
                    matches!(tables.shapes.parts[part], Part::Word(_) | Part::Coanchor(_))
                        .then_some(forward[goal])
                }
                Target::Top => None,
            }
        });
        let bits = (log_sum(offered.chain(self.rows[row].accept.map(|end| inside.item(end))))
            - log_sum(heard))
            / std::f64::consts::LN_2;
        bits.is_finite().then(|| bits.max(0.0))
    }

    /// Stolcke's forward weight of each goal up to a row. A tree pays at its anchor, so what
    /// precedes the anchor is charged with all the `trees` that could follow.
    fn forward(
        &self,
        last_row: usize,
        inside: &mut Inside<'_>,
        trees: impl Fn(CornerId) -> f64,
    ) -> Vec<f64> {
        let mut forward = Vec::new();
        for rows in self.rows.windows(2).take(last_row + 1) {
            let goals = rows[0].start.goals..rows[1].start.goals;
            let mut callers = |goal: usize| {
                let first = self.goals[GoalId::new(goal)].callers.map(|link| self.links[link]);
                let weigh = |Waiter { item: caller, .. }| {
                    let key = self.items[caller].key;
                    let unanchored = match key.body {
                        Body::BeforeLeft(corner) => Some(corner),
                        Body::Host => self.goals[key.goal].target.corner(),
                        _ => None,
                    };
                    (key.goal.index(), inside.item(caller) + unanchored.map_or(0.0, &trees))
                };
                std::iter::successors(first, |link| link.next.map(|next| self.links[next]))
                    .map(weigh)
                    .collect::<Vec<_>>()
            };
            let callers: Vec<_> = goals.clone().map(&mut callers).collect();
            forward
                .extend(goals.clone().map(|goal| if goal == 0 { 0.0 } else { f64::NEG_INFINITY }));
            for _ in 0..MOST_ROUNDS {
                let mut grew = false;
                for (goal, callers) in goals.clone().zip(&callers).filter(|(goal, _)| *goal > 0) {
                    let sum =
                        log_sum(callers.iter().map(|&(above, weight)| forward[above] + weight));
                    grew |= sum > std::mem::replace(&mut forward[goal], sum) + PRECISION;
                }
                if !grew {
                    break;
                }
            }
        }
        forward
    }
}
