//! Word forms: a form, then readings split by `#`, each a lemma, a part of speech and tags.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::equations::places;
use super::manifest::Manifest;
use super::templates::Templates;
use crate::grammar::{InflectionId, NodeRef, OpenClass, Reading, Side, Span, Symbol};
use crate::load::import::{Import, SourceFile};

const MAPPING_FILE: &str = "syntax_morph.mapping";
const UNKNOWN_WORD: &str = "PropN 3sg";
/// XTAG's own mapping, for a grammar without the file. Other parts of speech map to themselves.
const USUAL_MAPPING: [(&str, &str); 6] =
    [("PropN", "N"), ("Pron", "N"), ("Adv", "Ad"), ("Part", "PL"), ("Prep", "P"), ("Det", "D")];

/// The lexicon's parts of speech and the inflection for a text such as `V 3sg PRES`.
type Analysis = (SmallVec<[Symbol; 1]>, InflectionId);

struct Analyser<'a> {
    templates: &'a Templates,
    /// Pairs of a part of speech in the morphology and one in the lexicon.
    mapping: Vec<(String, String)>,
    known: HashMap<String, Analysis>,
}

/// Reads the forms, and returns the part of speech of unknown words.
pub(super) fn read(import: &mut Import, manifest: &Manifest, templates: &Templates) -> Symbol {
    let mapping = read_mapping(import, manifest);
    let mut analyser = Analyser { templates, mapping, known: HashMap::new() };
    for listed in manifest.files(":morphology-files") {
        let Some(file) = listed.read(import) else { continue };
        for line in file.text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            if read_line(import, &mut analyser, &file, line).is_none() {
                let message = "expected a form, then for each reading a lemma and a part of speech";
                import.error(file.span(line), message);
            }
        }
    }
    let span = manifest.span();
    let (parts_of_speech, inflection) = analyser.analyse(import, UNKNOWN_WORD, span);
    let class = OpenClass {
        name: import.intern("unknown"),
        pattern: regex_lite::Regex::new("^(?s:.+)$").ok(),
        members: Default::default(),
        unknown_only: true,
        despite: Vec::new(),
        part_of_speech: parts_of_speech[0],
        inflection,
        frames: Vec::new(),
        span,
    };
    import.grammar.lexicon.classes.push(class);
    parts_of_speech[0]
}

fn read_line(
    import: &mut Import,
    analyser: &mut Analyser,
    file: &SourceFile,
    line: &str,
) -> Option<()> {
    let (form, mut rest) = line.split_once(char::is_whitespace)?;
    let form = import.intern(form);
    while !rest.is_empty() {
        // The lemma is taken first because it may itself be `#`.
        let (lemma, after) = rest.trim_start().split_once(char::is_whitespace)?;
        let (tags, after) = after.split_once('#').unwrap_or((after, ""));
        rest = after;
        let tags = Some(tags.trim()).filter(|tags| !tags.is_empty())?;
        let lemma = import.intern(lemma);
        let (parts_of_speech, inflection) = analyser.analyse(import, tags, file.span(tags));
        for part_of_speech in parts_of_speech {
            import.add_reading(form, Reading { lemma, part_of_speech, inflection });
        }
    }
    Some(())
}

fn read_mapping(import: &mut Import, manifest: &Manifest) -> Vec<(String, String)> {
    let path = manifest.folder.join(MAPPING_FILE);
    let Some(file) = path.exists().then(|| import.read(&path, None)).flatten() else {
        return USUAL_MAPPING.map(|(from, to)| (from.to_owned(), to.to_owned())).into();
    };
    let mut mapping = Vec::new();
    for line in file.text.lines().filter(|line| !line.trim().is_empty()) {
        match line.split_once("->") {
            Some((to, from)) => {
                mapping.extend(from.split_whitespace().map(|from| (from.into(), to.trim().into())))
            }
            None => import.error(file.span(line), "expected a mapping such as `N -> N PropN`"),
        }
    }
    mapping
}

impl Analyser<'_> {
    fn analyse(&mut self, import: &mut Import, text: &str, span: Span) -> Analysis {
        if let Some(analysis) = self.known.get(text) {
            return analysis.clone();
        }
        let mut words = text.split_whitespace();
        let own = words.next().unwrap_or_default();
        let mapped = self.mapping.iter().filter(|(from, _)| from == own);
        let mut parts_of_speech: SmallVec<_> = mapped.map(|(_, to)| import.intern(to)).collect();
        if parts_of_speech.is_empty() {
            parts_of_speech.push(import.intern(own));
        }

        let mut names = Vec::new();
        for tag in words {
            let name = format!("@{tag}");
            let spellings = [name.clone(), name.to_uppercase(), name.to_lowercase()];
            match spellings.into_iter().find(|name| self.templates.has(name)) {
                Some(name) => names.push(name),
                None => import.warn(span, "skipped a tag that has no template", tag),
            }
        }
        let mut equations = self.templates.expand(names.iter().map(String::as_str));
        for place in equations.iter_mut().flat_map(places) {
            (place.node, place.side) = (NodeRef::Own, Side::Bottom);
        }
        let analysis = (parts_of_speech, import.inflection(equations));
        self.known.insert(text.to_owned(), analysis.clone());
        analysis
    }
}
