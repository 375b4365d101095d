//! XMG's lemma and morph files.

use std::collections::HashMap;

use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};

use super::features::{self, Scope};
use super::trees::{Member, TreeIndex, plain_name};
use super::xml::Element;
use crate::grammar::{
    Entry, Equation, Filler, Frame, FrameId, NodeRef, Path, Place, Reading, Side, Slot, Symbol,
    TreeId,
};
use crate::load::import::{Constraints, Import, MOST_ANCHORS, constraints};

/// Entries that one `<anchor>` may stand for, through alternative words for its co-anchors.
const MOST_ALTERNATIVES: usize = 4096;

type FrameKey = (Vec<TreeId>, SmallVec<[Slot; 1]>, Constraints);
/// A co-anchor's node, and its word unless it is empty.
type Coanchor = (Symbol, Option<Symbol>);

pub(super) struct LexiconReader<'a> {
    index: &'a TreeIndex,
    frames: HashMap<FrameKey, FrameId>,
}

impl<'a> LexiconReader<'a> {
    pub fn new(index: &'a TreeIndex) -> Self {
        Self { index, frames: HashMap::new() }
    }

    pub fn read_morph(&mut self, import: &mut Import, morph: Element) -> Option<()> {
        let form = morph.required(import, "lex")?;
        let form = import.intern(&form.split_whitespace().collect::<Vec<_>>().join(" "));
        for reference in morph.all("lemmaref") {
            let (lemma, part_of_speech) = name_and_category(import, reference)?;
            let mut scope = Scope::default();
            reference.all("fs").for_each(|fs| scope.add_reading(import, fs));
            let inflection = import.inflection(scope.equations);
            import.add_reading(form, Reading { lemma, part_of_speech, inflection });
        }
        Some(())
    }

    pub fn read_lemma(&mut self, import: &mut Import, element: Element) -> Option<()> {
        let (lemma, category) = name_and_category(import, element)?;
        for anchor in element.all("anchor") {
            self.read_anchor(import, anchor, lemma, category);
        }
        Some(())
    }

    fn read_anchor(
        &mut self,
        import: &mut Import,
        anchor: Element,
        lemma: Symbol,
        category: Symbol,
    ) -> Option<()> {
        let members = self.members(import, anchor)?;
        let equations = equations(import, anchor)?;
        let mut anchors_something = false;
        for coanchors in coanchor_choices(import, anchor)? {
            // An entry names the co-anchors of a whole family, and each tree takes those it has.
            let mut groups: IndexMap<Vec<Coanchor>, Vec<TreeId>> = IndexMap::new();
            for member in members.iter().filter(|member| member.anchor == Some(category)) {
                let filler =
                    |name: &Symbol| coanchors.iter().find(|(node, _)| node == name).copied();
                if let Some(fillers) = member.coanchors.iter().map(filler).collect() {
                    groups.entry(fillers).or_default().push(member.tree);
                }
            }
            for (fillers, trees) in groups {
                let filler = Filler::Lemma(category);
                let mut slots = smallvec![Slot { node: None, category: Some(category), filler }];
                let mut words: SmallVec<_> = smallvec![lemma];
                for (node, word) in fillers {
                    let filler = if word.is_some() { Filler::Form } else { Filler::Nothing };
                    SmallVec::push(&mut slots, Slot { node: Some(node), category: None, filler });
                    words.push(word.unwrap_or_else(|| import.intern("ε")));
                }
                let (equations, span) = (equations.clone(), anchor.span());
                let frame =
                    self.share(import, Frame { trees, slots, equations, weight: 1.0, span });
                import.grammar.lexicon.entries.push(Entry { words, frame });
                anchors_something = true;
            }
        }
        if !anchors_something {
            let lemma = import.grammar.symbols.text(lemma).to_owned();
            import.warn(anchor.span(), "a lemma fits no tree of a family that it names", &lemma);
        }
        Some(())
    }

    /// The trees that `family[@name=n0V]` or `tree[@name=n0V_1]` selects.
    fn members(&self, import: &mut Import, anchor: Element) -> Option<&'a [Member]> {
        let selector = anchor.required(import, "tree_id")?;
        let (table, name) = match selector.strip_suffix(']').and_then(|s| s.split_once("[@name=")) {
            Some(("family", name)) => (&self.index.families, name),
            Some(("tree" | "entry", name)) => (&self.index.trees, name),
            _ => {
                let message = format!("expected `family[@name=...]`, found `{selector}`");
                import.error(anchor.span(), message);
                return None;
            }
        };
        let name = name.trim_matches(['\'', '"', ' ']);
        let members = table.get(name);
        if members.is_none() {
            // One lexicon serves whatever part of its metagrammar was compiled.
            import.warn(anchor.span(), "a lemma names a family that the grammar lacks", name);
        }
        members.map(Vec::as_slice)
    }

    fn share(&mut self, import: &mut Import, frame: Frame) -> FrameId {
        let key = (frame.trees.clone(), frame.slots.clone(), constraints(&frame.equations));
        *self.frames.entry(key).or_insert_with(|| import.grammar.lexicon.add_frame(frame))
    }
}

fn name_and_category(import: &mut Import, element: Element) -> Option<(Symbol, Symbol)> {
    let (name, category) = (element.required(import, "name"), element.required(import, "cat"));
    Some((import.intern(&name?), import.intern(&category?)))
}

fn node_name(import: &mut Import, element: Element) -> Option<Symbol> {
    let name = element.required(import, "node_id")?;
    Some(import.intern(plain_name(&name)))
}

/// The filter, the semantic arguments and the node equations of an `<anchor>`.
fn equations(import: &mut Import, anchor: Element) -> Option<Vec<Equation>> {
    let mut scope = Scope::default();
    for part in anchor.children() {
        match (part.tag(), part.first("fs")) {
            ("filter", Some(fs)) => scope.add(import, &features::interface(), fs),
            ("equation", Some(fs)) => {
                let node = match node_name(import, part)? {
                    name if import.grammar.symbols.text(name) == "anchor" => NodeRef::Anchor(0),
                    name => NodeRef::Named(name),
                };
                let whole = |side| Place { node, side, path: Path::new() };
                match part.attribute("type").as_deref() {
                    Some("top") => scope.add(import, &whole(Side::Top), fs),
                    Some("bot") => scope.add(import, &whole(Side::Bottom), fs),
                    None | Some("") => scope.add_node(import, node, fs, &[]),
                    Some(other) => {
                        let message =
                            format!("an equation's type is `top` or `bot`, not `{other}`");
                        import.error(part.span(), message);
                    }
                }
            }
            ("sem", _) if part.children().all(|it| it.tag() == "semclass") => {
                for args in part.children().flat_map(|class| class.all("args")) {
                    scope.add(import, &features::interface(), args.first("fs").unwrap_or(args));
                }
            }
            ("filter" | "equation" | "coanchor", _) => {}
            _ if part.children().next().is_none() => {}
            (tag, _) => import.warn(part.span(), "this part of a lemma is not used", tag),
        }
    }
    Some(scope.equations)
}

/// Every way to choose one `<lex>` for each `<coanchor>`.
fn coanchor_choices(import: &mut Import, anchor: Element) -> Option<Vec<Vec<Coanchor>>> {
    let mut choices = vec![Vec::new()];
    for (count, coanchor) in anchor.all("coanchor").enumerate() {
        let node = node_name(import, coanchor)?;
        let texts = coanchor.all("lex").map(Element::text);
        let mut words: Vec<_> =
            texts.map(|word| (!word.is_empty()).then(|| import.intern(&word))).collect();
        if words.is_empty() {
            words.push(None);
        }
        if count + 1 == MOST_ANCHORS || choices.len() * words.len() > MOST_ALTERNATIVES {
            let message = format!(
                "an entry can have at most {MOST_ANCHORS} words, chosen in {MOST_ALTERNATIVES} ways"
            );
            import.error(coanchor.span(), message);
            return None;
        }
        choices = (choices.iter())
            .flat_map(|chosen| words.iter().map(|&word| [chosen, &[(node, word)][..]].concat()))
            .collect();
    }
    Some(choices)
}
