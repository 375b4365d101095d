//! Intents, their blocks and their templates.

use serde_json::Value as Json;

use super::document::{Node, Value};
use super::reader::{Read, Scope, TemplateReader};
use crate::templates::{Block, Condition, Expression, Members, Template, fold};

const BLOCK_KEYS: [&str; 12] = [
    "sentences",
    "slots",
    "response",
    "requires_context",
    "excludes_context",
    "required_keywords",
    "expansion_rules",
    "lists",
    "metadata",
    "settings",
    "inferred_domain",
    "name_domains",
];

impl<'a> TemplateReader<'a> {
    /// `is_custom` says of a file's number whether a user wrote it.
    pub fn language(&mut self, is_custom: impl Fn(u32) -> bool) -> Read<()> {
        let root = self.root;
        self.expect_keys(
            root,
            &[
                "language",
                "settings",
                "intents",
                "lists",
                "expansion_rules",
                "skip_words",
                "responses",
            ],
        );
        let language = self.field(root, "language")?;
        self.templates.language = self.text(language)?.to_owned();
        if let Some(settings) = root.get("settings") {
            self.templates.ignore_whitespace = self.flag(settings, "ignore_whitespace", false)?;
        }
        for word in self.items(root, "skip_words") {
            let word = self.text(word)?;
            self.templates.add_skip_word(word);
        }
        self.check_sections(root)?;
        let intents = self.field(root, "intents")?;
        for (intent, node) in self.mapping(intents)? {
            let first = self.templates.templates.len();
            let blocks = self.field(node, "data").and_then(|data| self.sequence(data));
            for block in blocks.unwrap_or_default() {
                _ = self.block(intent, block, is_custom(block.span.file), first);
            }
        }
        for (section, [open, close]) in [("expansion_rules", ['<', '>']), ("lists", ['{', '}'])] {
            let Some(Value::Mapping(all)) = root.get(section).map(|it| &it.value) else { continue };
            let unused = all.iter().filter(|it| !self.used.contains(&it.1.span));
            self.templates.unused.extend(unused.map(|it| format!("{open}{}{close}", it.0)));
        }
        Ok(())
    }

    /// Whether a language or a block has rules or lists of its own.
    fn check_sections(&mut self, node: &'a Node) -> Read<bool> {
        let mut sections = ["expansion_rules", "lists"].into_iter().filter_map(|key| node.get(key));
        sections.try_fold(false, |any, section| Ok(!self.mapping(section)?.is_empty() || any))
    }

    /// `first` is the index of the intent's first template.
    fn block(&mut self, intent: &str, node: &'a Node, is_custom: bool, first: usize) -> Read<()> {
        let sentences = self.field(node, "sentences").and_then(|it| self.sequence(it))?;
        self.expect_keys(node, &BLOCK_KEYS);
        let keywords = self
            .items(node, "required_keywords")
            .iter()
            .map(|it| Ok(self.text(it)?.chars().map(fold).collect()));
        let block = Block {
            intent: intent.to_owned(),
            keywords: keywords.collect::<Read<_>>()?,
            slots: self.fields(node, "slots"),
            requires: self.conditions(node, "requires_context"),
            excludes: self.conditions(node, "excludes_context"),
            response: node.get("response").map_or(Ok("default"), |it| self.text(it))?.to_owned(),
            is_custom,
        };
        let own =
            self.check_sections(node)?.then(|| Scope { block: Some(node), ..Scope::default() });
        let outer = own.map(|own| std::mem::replace(&mut self.scope, own));
        let (start, index) = (self.templates.templates.len(), self.templates.blocks.len());
        for sentence in sentences {
            if let Ok((text, (expression, skipping))) =
                self.text(sentence).and_then(|text| Ok((text, self.template(sentence)?)))
            {
                let name = format!("{intent}.{}", self.templates.templates.len() - first + 1);
                let origin = (sentence.span.file, sentence.span.start);
                self.templates.templates.push(Template {
                    name,
                    text: text.to_owned(),
                    block: index,
                    expression,
                    skipping,
                    origin,
                });
            }
        }
        self.templates.blocks.push(block);
        self.put_free_text_first(start);
        if let Some(outer) = outer {
            self.scope = outer;
        }
        Ok(())
    }

    /// Within a block hassil tries the templates with free text first, those with most words foremost.
    fn put_free_text_first(&mut self, start: usize) {
        let templates = &mut self.templates;
        let is_free = |id| matches!(&templates.expressions[id], Expression::Slot(slot) if matches!(templates.lists[slot.list].members, Members::Wildcard));
        templates.templates[start..].sort_by_key(|template| {
            let items = templates.expressions.items(&template.expression);
            std::cmp::Reverse(if items.iter().any(|&it| is_free(it)) { items.len() } else { 0 })
        });
    }

    fn conditions(&mut self, node: &'a Node, key: &str) -> Vec<Condition> {
        let condition = |(key, value): (String, Json)| match value {
            Json::Object(mut fields) => {
                let slot = match fields.remove("slot") {
                    Some(Json::String(slot)) => Some(slot),
                    other => (other == Some(Json::Bool(true))).then(|| key.clone()),
                };
                Condition { key, value: fields.remove("value").unwrap_or_default(), slot }
            }
            value => Condition { key, value, slot: None },
        };
        self.fields(node, key).into_iter().map(condition).collect()
    }
}
