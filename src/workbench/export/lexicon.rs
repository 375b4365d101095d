//! Any lexicon in the native format, with each word's forms listed.
//!
//! Native co-anchors do not inflect, so each of their forms gives an entry of its own.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use smallvec::SmallVec;

use super::native::{Writer, silence, weight};
use crate::grammar::{
    Equation, Filler, Frame, InflectionId, Members, NodeId, NodeRef, Symbol, Term, TreeId,
};
use crate::rtg::{Listing, MOST_SPELLINGS, Spellings, solved};
use crate::tables::instance::{port_count, port_in};
use crate::workbench::notation::{quoted, word};

/// What one statement can say of several of a frame's trees.
#[derive(PartialEq, Eq, Hash)]
struct Layout {
    category: Symbol,
    /// The slots in the order of a native entry's words, each with the name of its node.
    slots: Vec<(usize, String)>,
    /// `NODE[FEATURES] ...`
    features: String,
}

/// The layouts of a frame, each with the names of its trees.
type Layouts = IndexMap<Layout, String>;
/// The index of a frame and of its layout, and the inflections of the co-anchors.
type Heading = (usize, usize, SmallVec<[Option<InflectionId>; 2]>);

pub(super) fn write(writer: &Writer, out: &mut dyn Write) -> io::Result<()> {
    let (lexicon, notation) = (&writer.grammar.lexicon, &writer.notation);
    let spellings = Spellings::new(writer.grammar);
    let layouts: Vec<Layouts> = lexicon.frames.iter().map(|frame| layouts(writer, frame)).collect();
    let inflections: Vec<String> = lexicon.inflections.iter().map(|it| notation.own(it)).collect();
    let inflection = |id: Option<InflectionId>| id.map_or("", |id| &inflections[id.0 as usize]);

    let stores = &notation.tables.stores.inflections;
    let is_sound = |(_, id): &(Symbol, Option<InflectionId>)| {
        id.is_none_or(|id| solved(&stores[id.0 as usize]).is_some())
    };
    let forms =
        |lemma, filler| Vec::from_iter(spellings.of(lemma, filler).into_iter().filter(is_sound));

    let mut paradigms: IndexMap<(Filler, Symbol), IndexSet<Symbol>> = IndexMap::new();
    let mut statements: IndexMap<(usize, Heading), IndexSet<String>> = IndexMap::new();
    for Listing { frame, words, entry } in spellings.listings() {
        let mut sense = writer.sense(|semantics| semantics.senses.get(&entry?));
        // Unless it says so, an entry of several words would mean them all.
        if sense.is_empty() && words.len() > 1 && writer.semantics().is_some() {
            sense = " => lemma".to_owned();
        }
        sense.extend((!sense.is_empty()).then_some(','));
        for (index, layout) in layouts[frame.0 as usize].keys().enumerate() {
            let ordered: Vec<(Symbol, Filler)> =
                layout.slots.iter().map(|slot| words[slot.0]).collect();
            let (lemma, filler) = ordered[0];
            if forms(lemma, filler).is_empty() {
                continue;
            }
            for coanchors in spellings
                .product(&ordered[1..], MOST_SPELLINGS)
                .into_iter()
                .filter(|all| all.iter().all(is_sound))
            {
                let paradigm = paradigms.entry((filler, layout.category));
                let heading = (frame.0 as usize, index, coanchors.iter().map(|it| it.1).collect());
                let all = std::iter::once(lemma).chain(coanchors.iter().map(|it| it.0));
                let entry =
                    all.map(|it| word(spellings.text(it))).collect::<Vec<_>>().join("+") + &sense;
                statements.entry((paradigm.index(), heading)).or_default().insert(entry);
                paradigm.or_default().insert(lemma);
            }
        }
    }

    let paradigm = |index: usize| {
        let category = writer.grammar.symbols.text(paradigms.keys()[index].1);
        word(&format!("{category}-words-{}", index + 1)).into_owned()
    };
    for ((at, (frame, index, coanchors)), entries) in &statements {
        let (layout, trees) = (&layouts[*frame].keys()[*index], &layouts[*frame][*index]);
        write!(out, "\nwords {} ->{trees}{}", paradigm(*at), layout.features)?;
        for ((_, node), &id) in layout.slots[1..].iter().zip(coanchors) {
            inflection(id)
                .strip_prefix('[')
                .map_or(Ok(()), |features| write!(out, " {node}[| {features}"))?;
        }
        writeln!(out, "{}:", weight(lexicon.frames[*frame].weight))?;
        for line in entries.iter().map(String::as_str).collect::<Vec<_>>().chunks(10) {
            writeln!(out, "  {}", line.join(" "))?;
        }
    }
    for (index, (&(filler, category), lemmas)) in paradigms.iter().enumerate() {
        let name = paradigm(index);
        writeln!(out, "\nparadigm {name} {}", notation.word(category))?;
        for &lemma in lemmas {
            let forms = forms(lemma, filler).into_iter();
            let forms: String = forms
                .map(|(form, id)| format!(" {}{}", word(spellings.text(form)), inflection(id)))
                .collect();
            writeln!(out, "forms {name} {}:{forms}", notation.word(lemma))?;
        }
    }
    for (index, class) in lexicon.classes.iter().enumerate() {
        let sense = writer.sense(|semantics| semantics.classes.get(&index));
        let mut unknown = if class.unknown_only { " unknown" } else { "" }.to_owned();
        unknown.extend((!class.despite.is_empty()).then_some(" despite"));
        for (at, (filler, _)) in paradigms.keys().enumerate() {
            let is_named = class.despite.iter().any(|&kind| *filler == Filler::Lemma(kind));
            unknown.extend(is_named.then(|| format!(" {}", paradigm(at))));
        }
        let pattern = class
            .pattern
            .as_ref()
            .map(|it| format!(" matches {}", quoted(unanchored(it.as_str()))));
        let name = notation.word(class.name);
        let pattern = match &class.members {
            Members::Listed => pattern.unwrap_or_default(),
            Members::Anything => " anything".to_owned(),
            Members::WithoutLast => " without-last".to_owned(),
            Members::LastWord(rules) if rules.is_empty() => " last-word".to_owned(),
            Members::LastWord(rules) => {
                let side = |[before, after]: &[String; 2]| {
                    [before, after]
                        .map(|it| if it.is_empty() { String::new() } else { quoted(it) })
                        .join("*")
                };
                let rules =
                    rules.iter().map(|it| format!("{} -> {}", side(&it.from), side(&it.to)));
                writeln!(
                    out,
                    "\nspelling class-{index}: {}",
                    rules.collect::<Vec<_>>().join(", ")
                )?;
                format!(" last-word spelling class-{index}")
            }
        };
        for frame in spellings.frames_of(class).into_iter().map(|frame| frame.0 as usize) {
            for (Layout { category, features, .. }, trees) in &layouts[frame] {
                let (category, own) =
                    (notation.word(*category), inflection(Some(class.inflection)));
                let weight = weight(lexicon.frames[frame].weight);
                writeln!(
                    out,
                    "\nclass {name} {category}{unknown}{pattern} ->{trees} {own}{features}{weight}{sense}"
                )?;
            }
        }
    }
    Ok(())
}

/// A pattern without the brackets by which the reader makes it match a whole token.
fn unanchored(pattern: &str) -> &str {
    pattern.strip_prefix("^(?:").and_then(|rest| rest.strip_suffix(")$")).unwrap_or(pattern)
}

fn layouts(writer: &Writer, frame: &Frame) -> Layouts {
    let mut layouts = Layouts::new();
    for &id in &frame.trees {
        if let Some((layout, name)) = layout(writer, frame, id) {
            *layouts.entry(layout).or_default() += &format!(" {name}");
        }
    }
    layouts
}

/// `None` if the frame cannot anchor the tree.
fn layout(writer: &Writer, frame: &Frame, id: TreeId) -> Option<(Layout, String)> {
    let tree = &writer.grammar.trees[id.0 as usize];
    let nodes = frame.place(tree).filter(|_| writer.is_sound(id))?;
    let mut slots: Vec<usize> =
        (0..nodes.len()).filter(|&slot| frame.slots[slot].filler != Filler::Nothing).collect();
    // The first word goes to the leftmost anchor of its category, and the others from left to right.
    let category = tree.node(nodes[*slots.first()?]).label;
    slots.sort_by_key(|&slot| nodes[slot]);
    let first = slots.iter().position(|&slot| tree.node(nodes[slot]).label == category)?;
    slots[..=first].rotate_right(1);

    // The interface is not written, so what the entry says through it is said of the nodes.
    let through = tree.equations.iter().filter(|_| frame.equations.iter().any(is_on_interface));
    let equations: Vec<Equation> =
        through.filter(|it| is_on_interface(it)).chain(&frame.equations).cloned().collect();
    let schema = &writer.notation.tables.schema;
    let store =
        schema.solve(&equations, port_count(tree), |place| port_in(tree, &nodes, place)).ok()?;
    let structures = writer.structures(tree, &store)?;
    let on_node = |node: NodeId| {
        let features = writer.features(tree, node, &structures);
        (!features.is_empty()).then(|| format!(" {}{features}", writer.node_name(tree, node)))
    };
    let name =
        |index, slot| if index == 0 { String::new() } else { writer.node_name(tree, nodes[slot]) };
    let slots =
        slots.into_iter().enumerate().map(|(index, slot)| (slot, name(index, slot))).collect();
    let layout =
        Layout { category, slots, features: tree.node_ids().filter_map(on_node).collect() };
    Some((layout, writer.tree_name(id, &silence(frame, &nodes))))
}

fn is_on_interface(equation: &Equation) -> bool {
    equation.place.node == NodeRef::Interface
        || matches!(&equation.term, Term::Place(other) if other.node == NodeRef::Interface)
}
