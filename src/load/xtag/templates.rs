//! Named groups of equations: `@` templates for morphology and `#` templates for the lexicon.

use std::collections::{HashMap, HashSet};

use super::equations::Scanner;
use super::manifest::Manifest;
use crate::grammar::{Equation, Span, Term};
use crate::load::import::{Import, SourceFile};

#[derive(Default)]
struct Template {
    equations: Vec<Equation>,
    includes: Vec<(String, Span)>,
}

#[derive(Default)]
pub(super) struct Templates(HashMap<String, Template>);

impl Templates {
    pub fn read(import: &mut Import, manifest: &Manifest) -> Self {
        let mut templates = Self::default();
        for listed in manifest.files(":templates-files") {
            if let Some(file) = listed.read(import) {
                templates.read_file(import, &file);
            }
        }
        let mut includes: Vec<_> = templates.0.values().flat_map(|t| &t.includes).collect();
        includes.sort_by_key(|(_, span)| (span.file, span.start));
        for (name, span) in includes.into_iter().filter(|(name, _)| !templates.has(name)) {
            import.error(*span, format!("unknown template `{name}`"));
        }
        templates
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// The equations of the named templates and of all that they include, each template once.
    pub fn expand<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> Vec<Equation> {
        let mut pending: Vec<&str> = names.into_iter().collect();
        let (mut seen, mut equations) = (HashSet::new(), Vec::new());
        while let Some(name) = pending.pop() {
            if let Some(template) = self.0.get(name).filter(|_| seen.insert(name)) {
                equations.extend_from_slice(&template.equations);
                pending.extend(template.includes.iter().map(|(name, _)| name.as_str()));
            }
        }
        equations
    }

    fn read_file(&mut self, import: &mut Import, file: &SourceFile) {
        let mut scanner = Scanner { file, rest: &file.text };
        while scanner.more() {
            let name = scanner.word();
            let template = if name.starts_with(['@', '#']) {
                self.body(import, &mut scanner, name)
            } else {
                import.error(file.span(name), "a template's name must start with `@` or `#`");
                None
            };
            if template.is_none() {
                scanner.skip_to('\n');
            }
            if self.0.insert(name.to_owned(), template.unwrap_or_default()).is_some() {
                import.warn(file.span(name), "a template replaces an earlier one", name);
            }
        }
    }

    fn body(&self, import: &mut Import, scanner: &mut Scanner, name: &str) -> Option<Template> {
        let mut template = Template::default();
        loop {
            if !scanner.more() || scanner.rest.starts_with('#') && name.starts_with('@') {
                import.error(scanner.file.span(name), "this template does not end with `!`");
                return None;
            } else if scanner.eat('!') {
                return Some(template);
            } else if scanner.rest.starts_with(['@', '#']) {
                let included = scanner.word();
                template.includes.push((included.to_owned(), scanner.file.span(included)));
            } else {
                let mut equation = scanner.equation(import)?;
                self.borrow_value(import, &mut equation);
                template.equations.push(equation);
            }
        }
    }

    /// In `<ref num> = @sg`, the template stands for the value that it assigns.
    fn borrow_value(&self, import: &Import, equation: &mut Equation) {
        if let Term::Values(values) = &equation.term
            && let Some(template) = self.0.get(import.grammar.symbols.text(values[0]))
            && let [only] = &template.equations[..]
        {
            equation.term = only.term.clone();
        }
    }
}
