//! The reader for grammars that XMG compiled, in the XML format that TuLiPA reads.

mod features;
mod lexicon;
mod semantics;
mod trees;
mod xml;

use std::path::{Path, PathBuf};

use lexicon::LexiconReader;
use trees::TreeIndex;
use xml::Element;

use super::import::Import;
use crate::grammar::{Grammar, GrammarError};

/// The usual category of a sentence.
pub(super) const START: &str = "s";

/// Reads grammar, lemma and morph files, told apart by their content. With `only`, the trees
/// are those of that one file.
pub(super) fn read(paths: &[PathBuf], only: Option<&Path>) -> Result<Grammar, GrammarError> {
    let mut import = Import::default();
    let files: Vec<_> =
        paths.iter().filter_map(|path| Some((path, import.read(path, None)?))).collect();
    let documents: Vec<_> = (files.iter())
        .filter_map(|(path, file)| Some((path, file, xml::parse(&mut import, file)?)))
        .collect();

    let (mut grammars, mut lemmas, mut morphs) = (Vec::new(), Vec::new(), Vec::new());
    for (path, file, document) in &documents {
        let root = Element::root(document, file);
        let before = lemmas.len() + morphs.len();
        for list in root.children().chain([root]) {
            lemmas.extend((list.tag() == "lemmas").then_some(list));
            morphs.extend((list.tag() == "morphs").then_some(list));
        }
        if root.first("entry").or(root.first("mcset")).is_some() {
            let chosen = only.is_none_or(|only| only.file_name() == path.file_name());
            grammars.extend(chosen.then_some(root));
        } else if lemmas.len() + morphs.len() == before {
            import.warn(
                root.span(),
                "passed over a file with no trees, lemmas or morphs",
                root.tag(),
            );
        }
    }

    let mut index = TreeIndex::default();
    for part in grammars.iter().flat_map(|grammar| grammar.children()) {
        let entries: Vec<_> =
            if part.tag() == "mcset" { part.all("entry").collect() } else { vec![part] };
        match entries[..] {
            [entry] if entry.tag() == "entry" => {
                _ = trees::read_entry(&mut import, entry, &mut index)
            }
            [_, _, ..] => {
                let name = part.attribute("id").unwrap_or_default();
                import.warn(
                    part.span(),
                    "left out a set of several trees, which is not supported",
                    &name,
                );
            }
            _ => {}
        }
    }
    let mut reader = LexiconReader::new(&index);
    for lemma in lemmas.iter().flat_map(|list| list.all("lemma")) {
        reader.read_lemma(&mut import, lemma);
    }
    for morph in morphs.iter().flat_map(|list| list.all("morph")) {
        reader.read_morph(&mut import, morph);
    }

    semantics::attach(&mut import.grammar, index.literals);

    if let Some(grammar) = grammars.first() {
        for (lists, name) in [(&lemmas, "<lemmas>"), (&morphs, "<morphs>")] {
            if lists.is_empty() {
                import.warn(grammar.span(), "no word anchors a tree, as no file holds", name);
            }
        }
    } else if !import.has_errors() {
        let place = only.or(paths.first().map(|path| super::folder_of(path)));
        let place = place.unwrap_or(Path::new(".")).display();
        import
            .unplaced_error(format!("{place} has no XMG trees: no `<grammar>` with an `<entry>`"));
    }
    import.finish()
}
