//! The basic tree: one head for each spoken word, and no empty nodes.

use std::collections::BTreeMap;

use super::arcs::{Arc, Arcs, Place};
use super::enhanced::mended;
use crate::score::universal;

/// The order in which remnants take the place of a gapped word.
const PROMOTION: [&str; 9] =
    ["nsubj", "obj", "iobj", "obl", "advmod", "csubj", "xcomp", "ccomp", "advcl"];

pub(super) fn tree(arcs: &Arcs) -> BTreeMap<Place, Arc> {
    let mut primary: BTreeMap<Place, Arc> = BTreeMap::new();
    // A shared word stays with the first conjunct that is spoken.
    let rank = |arc: &Arc| (arc.label != "conj", is_copy(arc.head));
    for arc in mended(arcs) {
        if primary.get(&arc.dependent).is_none_or(|known| rank(&arc) < rank(known)) {
            primary.insert(arc.dependent, arc);
        }
    }
    let mut remnants: BTreeMap<Place, Vec<&Arc>> = BTreeMap::new();
    for arc in primary.values().filter(|arc| arc.dependent.copy.is_none()) {
        if let Some(copy) = arc.head.filter(|head| head.copy.is_some()) {
            remnants.entry(top_copy(&primary, copy)).or_default().push(arc);
        }
    }
    let promoted: BTreeMap<Place, Place> = (remnants.iter())
        .filter_map(|(&top, arcs)| Some((top, arcs.iter().min_by_key(|it| claim(it))?.dependent)))
        .collect();
    let spoken = |head: Place| {
        promoted.get(&top_copy(&primary, head)).filter(|_| head.copy.is_some()).copied()
    };
    let spoken = |head: Place| spoken(head).unwrap_or(Place::spoken(head.token));
    let rehang = |arc: &Arc| {
        let Some(copy) = arc.head.filter(|head| head.copy.is_some()) else { return arc.clone() };
        match primary.get(&top_copy(&primary, copy)) {
            Some(top) if spoken(copy) == arc.dependent => Arc {
                head: top.head.map(spoken),
                dependent: arc.dependent,
                label: top.label.clone(),
            },
            _ => {
                let label = if is_never_remnant(&arc.label) { &arc.label } else { "orphan" };
                Arc { head: Some(spoken(copy)), dependent: arc.dependent, label: label.to_owned() }
            }
        }
    };
    let heard = primary.iter().filter(|(place, _)| place.copy.is_none());
    heard.map(|(&place, arc)| (place, rehang(arc))).collect()
}

fn is_copy(head: Option<Place>) -> bool {
    head.is_some_and(|head| head.copy.is_some())
}

fn is_never_remnant(label: &str) -> bool {
    matches!(universal(label), "cc" | "conj" | "punct" | "mark" | "case")
}

/// Lower is stronger.
fn claim(arc: &Arc) -> (bool, usize) {
    let order = PROMOTION.iter().position(|&it| it == universal(&arc.label));
    (is_never_remnant(&arc.label), order.unwrap_or(PROMOTION.len()))
}

/// The highest copy of the gapped conjunct that a copy is in.
fn top_copy(primary: &BTreeMap<Place, Arc>, copy: Place) -> Place {
    let above = |place: &Place| {
        let arc = primary.get(place).filter(|arc| arc.label != "conj" && is_copy(arc.head))?;
        arc.head
    };
    std::iter::successors(Some(copy), above).take(primary.len()).last().unwrap_or(copy)
}
