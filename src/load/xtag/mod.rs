//! The reader for XTAG grammars, from their files as they are distributed.

mod equations;
mod lexicon;
mod lisp;
mod manifest;
mod morphology;
mod templates;
mod trees;
mod weights;

use std::path::Path;

use equations::Scanner;
use lexicon::LexiconReader;
use manifest::Manifest;
use templates::Templates;

use super::import::Import;
use crate::grammar::{Grammar, GrammarError, NodeRef};

/// Reads the grammar that a `.gram` file describes.
pub(super) fn read(path: &Path) -> Result<Grammar, GrammarError> {
    let mut import = Import::default();
    if let Some(file) = import.read(path, None)
        && let Some(manifest) = Manifest::parse(&mut import, &file, super::folder_of(path))
    {
        read_parts(&mut import, &manifest);
    }
    import.finish()
}

fn read_parts(import: &mut Import, manifest: &Manifest) {
    read_start(import, manifest);
    let trees = trees::read(import, manifest);
    let templates = Templates::read(import, manifest);
    // With a tree or template file unread, the lexicon would seem to be full of unknown names.
    let names_are_sound = !import.has_errors();
    let unknown = morphology::read(import, manifest, &templates);
    if names_are_sound {
        LexiconReader { trees: &trees, templates: &templates, unknown }.read(import, manifest);
    }
    weights::read(import, manifest, &trees);
    equations::drop_ill_typed(import);
}

fn read_start(import: &mut Import, manifest: &Manifest) {
    import.grammar.start = vec![import.intern("S")];
    if let Some(rest) = manifest.start_features() {
        let mut features = Scanner { file: manifest.file, rest }.equations(import);
        for place in features.iter_mut().flat_map(equations::places) {
            place.node = NodeRef::Own;
        }
        import.grammar.start_features = features;
    }
}
