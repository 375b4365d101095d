//! The syntactic lexicon and its defaults: lines of `<<FIELD>>value` pairs.

use std::collections::HashMap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::equations::places;
use super::manifest::Manifest;
use super::templates::Templates;
use super::trees::{EMPTY, TreeIndex};
use crate::grammar::{Entry, Filler, Frame, FrameId, NodeRef, Slot, Symbol, TreeId};
use crate::load::import::{Import, MOST_ANCHORS, SourceFile};

/// All of a line but its words. Lines that agree on it share a frame.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct FrameKey<'a> {
    /// For each anchor its `POS`, and whether it is empty.
    anchors: SmallVec<[(&'a str, bool); 2]>,
    trees: &'a str,
    families: &'a str,
    features: &'a str,
}

struct Line<'a> {
    words: SmallVec<[&'a str; 2]>,
    frame_key: FrameKey<'a>,
}

pub(super) struct LexiconReader<'a> {
    pub trees: &'a TreeIndex,
    pub templates: &'a Templates,
    /// The part of speech of words that the morphology lacks.
    pub unknown: Symbol,
}

impl LexiconReader<'_> {
    pub fn read(&self, import: &mut Import, manifest: &Manifest) {
        let matchable: FxHashSet<(Symbol, Symbol)> = (import.grammar.lexicon.listed_forms())
            .flat_map(|(form, reading)| [form, reading.lemma].map(|w| (w, reading.part_of_speech)))
            .collect();
        for listed in manifest.files(":lexicon-files") {
            let Some(file) = listed.read(import) else { continue };
            self.each_line(import, &file, |import, line, frame| {
                let slots = &import.grammar.lexicon.frames[frame.0 as usize].slots;
                let can_match = |(word, slot): (&&str, &Slot)| {
                    let Filler::LemmaOrForm(part_of_speech) = slot.filler else { return true };
                    let word = import.grammar.symbols.get(word);
                    let is_form = |word| import.grammar.lexicon.forms.contains_key(&word);
                    word.is_some_and(|word| matchable.contains(&(word, part_of_speech)))
                        || part_of_speech == self.unknown && !word.is_some_and(is_form)
                };
                if line.words.iter().zip(slots).all(can_match) {
                    let words = line.words.iter().map(|word| import.intern(word)).collect();
                    import.grammar.lexicon.entries.push(Entry { words, frame });
                } else {
                    let kind = "left out an entry whose words the morphology lacks";
                    import.warn(file.span(line.words[0]), kind, line.words[0]);
                }
            });
        }
        for listed in manifest.files(":syntax-default") {
            let Some(file) = listed.read(import) else { continue };
            self.each_line(import, &file, |import, line, frame| {
                let lexicon = &mut import.grammar.lexicon;
                match lexicon.frames[frame.0 as usize].slots[..] {
                    [Slot { filler: Filler::LemmaOrForm(part_of_speech), .. }] => {
                        lexicon.defaults.push((part_of_speech, frame));
                    }
                    _ => import.error(file.span(line.words[0]), "a default has only one anchor"),
                }
            });
        }
    }

    /// Visits the lines that have a word and select a tree.
    fn each_line(
        &self,
        import: &mut Import,
        file: &SourceFile,
        mut visit: impl FnMut(&mut Import, &Line, FrameId),
    ) {
        let mut frames: HashMap<FrameKey, Option<FrameId>> = HashMap::new();
        let texts = file.text.lines().map(str::trim);
        for text in texts.filter(|text| !text.is_empty() && !text.starts_with(';')) {
            let line = match parse_line(text) {
                Ok(line) if line.frame_key.anchors.iter().all(|&(_, empty)| empty) => continue,
                Ok(line) => line,
                Err((at, message)) => {
                    import.error(file.span(at), message);
                    continue;
                }
            };
            let frame = *(frames.entry(line.frame_key.clone()))
                .or_insert_with(|| self.add_frame(import, file, text, &line.frame_key));
            if let Some(frame) = frame {
                visit(import, &line, frame);
            }
        }
    }

    fn add_frame(
        &self,
        import: &mut Import,
        file: &SourceFile,
        line: &str,
        frame_key: &FrameKey,
    ) -> Option<FrameId> {
        let mut trees: Vec<TreeId> = Vec::new();
        for name in frame_key.trees.split_whitespace() {
            match self.trees.tree(name) {
                Some(tree) => trees.push(tree),
                None => {
                    let name = super::trees::plain_name(name);
                    import.error(file.span(name), format!("unknown tree `{name}`"));
                }
            }
        }
        for name in frame_key.families.split_whitespace() {
            match self.trees.family(name) {
                Some(family) => trees.extend(family),
                None => import.error(file.span(name), format!("unknown family `{name}`")),
            }
        }
        trees.sort_unstable();
        trees.dedup();
        for name in frame_key.features.split_whitespace().filter(|name| !self.templates.has(name)) {
            import.error(file.span(name), format!("unknown template `{name}`"));
        }
        let mut equations = self.templates.expand(frame_key.features.split_whitespace());
        for place in equations.iter_mut().flat_map(places).filter(|p| p.node == NodeRef::Own) {
            place.node = NodeRef::Anchor(0);
        }

        let slots =
            frame_key.anchors.iter().map(|&(pos, empty)| slot(import, pos, empty)).collect();
        let span = file.span(line);
        let mut frame = Frame { trees: Vec::new(), slots, equations, weight: 1.0, span };
        for id in trees {
            let tree = &import.grammar.trees[id.0 as usize];
            if frame.place(tree).is_some() {
                frame.trees.push(id);
            } else {
                let name = import.grammar.symbols.text(tree.name).to_owned();
                import.warn(span, "an entry's words do not fit the anchors of a tree", &name);
            }
        }
        (!frame.trees.is_empty()).then(|| import.grammar.lexicon.add_frame(frame))
    }
}

fn category(pos: &str) -> &str {
    pos.trim_end_matches(|letter: char| letter.is_ascii_digit())
}

/// `P1` is the node `P_1`, or else the first free anchor of category `P`.
fn slot(import: &mut Import, pos: &str, empty: bool) -> Slot {
    let (label, number) = pos.split_at(category(pos).len());
    let node = if number.is_empty() { label.to_owned() } else { format!("{label}_{number}") };
    let label = import.intern(label);
    let filler = if empty { Filler::Nothing } else { Filler::LemmaOrForm(label) };
    Slot { node: Some(import.intern(&node)), category: Some(label), filler }
}

fn parse_line(text: &str) -> Result<Line<'_>, (&str, String)> {
    let mut line = Line { words: SmallVec::new(), frame_key: FrameKey::default() };
    let mut index = "";
    let mut rest = text;
    while !rest.is_empty() {
        let (name, value);
        (name, value, rest) =
            next_field(rest).ok_or_else(|| (rest, "expected `<<FIELD>>value`".to_owned()))?;
        let awaits_pos = line.words.len() > line.frame_key.anchors.len();
        match (name, line.words.last()) {
            ("INDEX", _) => index = value,
            ("ENTRY", _) if !awaits_pos && !value.is_empty() => line.words.push(value),
            ("POS", Some(word)) if awaits_pos && !value.is_empty() => {
                line.frame_key.anchors.push((value, word.starts_with(EMPTY)));
            }
            ("ENTRY" | "POS", _) => return Err((name, "each ENTRY needs one POS".to_owned())),
            ("TREES", _) => line.frame_key.trees = value,
            ("FAMILY", _) => line.frame_key.families = value,
            ("FEATURES", _) => line.frame_key.features = value,
            ("EXAMPLES" | "COMMENTS", _) => {}
            _ => return Err((name, format!("unknown field `{name}`"))),
        }
    }
    let anchors = &mut line.frame_key.anchors;
    if line.words.len() != anchors.len() || !(1..=MOST_ANCHORS).contains(&anchors.len()) {
        return Err((text, format!("an entry needs 1 to {MOST_ANCHORS} pairs of ENTRY and POS")));
    }
    if line.frame_key.trees.is_empty() && line.frame_key.families.is_empty() {
        return Err((text, "an entry needs TREES or a FAMILY".to_owned()));
    }
    // Graphs show the first word, so the head goes first unless that would change its anchor.
    if let Some(head) = line.words.iter().position(|&word| word == index)
        && anchors[..head].iter().all(|(pos, _)| category(pos) != category(anchors[head].0))
    {
        anchors[..=head].rotate_right(1);
        line.words[..=head].rotate_right(1);
    }
    Ok(line)
}

/// Splits off a field's name and value. A value may be `<` or `>`, so a name is all capitals.
fn next_field(text: &str) -> Option<(&str, &str, &str)> {
    let named = text.strip_prefix("<<")?;
    let (name, rest) = named.split_at(named.bytes().take_while(u8::is_ascii_uppercase).count());
    let rest = rest.strip_prefix(">>")?;
    let starts_field = |&at: &usize| matches!(rest.as_bytes()[at..], [b'<', b'<', b'A'..=b'Z', ..]);
    let end = rest.match_indices('<').map(|(at, _)| at).find(starts_field).unwrap_or(rest.len());
    Some((name, rest[..end].trim(), &rest[end..]))
}
