//! Templates as a native grammar of single commands: a tree for each template, and a category for
//! each group. Only alternatives inside one word are multiplied out.

use std::collections::HashMap;
use std::fmt::Write;

use serde_json::Value as Json;

use crate::ids::deeper;
use crate::templates::{Block, Expression, ExpressionId, Members, Slot, Templates, is_cjk};
use crate::workbench::notation::quoted;

/// A range with more numbers than this takes any digits.
const MOST_LISTED: i64 = 1000;
/// A longer tree goes on in a category of its own.
const MOST_LEAVES: usize = 100;
/// The start of a word is given up on here, since its alternatives multiply.
const MOST_CATEGORIES: usize = 200_000;

const HEADER: &str = "ctag 1
# Single commands, from Home Assistant's templates. Unlike those, this grammar has no conjunctions or
# skip words, takes a name or a value only as whole words, and does not rank its readings.

target json
fold-case
start S
tree area (Area Name<>) => word
tree floor (Floor Name<>) => word
tree name (Thing[domain=?d] Name<>[domain=?d]) => word
class area Name -> area
class floor Name -> floor
class name Name -> name
";

/// Where an expression's matches have spaces. One that matches nothing at all has none.
#[derive(Clone, Copy, Default)]
struct Edges {
    can_be_empty: bool,
    may_start_in_word: bool,
    may_end_in_word: bool,
}

enum Leaf {
    Word(String),
    /// A site, and whether it means some slots.
    Site(String, bool),
}

/// The start of a word, what follows it, and the domains that a name may have there.
type Key = (String, Vec<ExpressionId>, String);

struct Writer<'a> {
    templates: &'a Templates,
    edges: Vec<Edges>,
    categories: HashMap<Key, String>,
    lists: HashMap<(usize, String), String>,
    trees: usize,
    text: String,
}

pub(in crate::workbench) fn text(templates: &Templates) -> String {
    let (edges, text) = (edges(templates), HEADER.to_owned());
    let mut writer = Writer {
        templates,
        edges,
        categories: HashMap::new(),
        lists: HashMap::new(),
        trees: 0,
        text,
    };
    for template in &templates.templates {
        let block = &templates.blocks[template.block];
        let leaves = writer.leaves(String::new(), vec![template.expression], &domains(block));
        let mut slots = term(&block.slots.clone().into());
        if block.means_here() {
            slots += " + {area: context(area)}";
        }
        let before = format!("[{{intent: {}, slots: {slots}", quoted(&block.intent));
        let place = if block.means_here() { ", where: here" } else { "" };
        let after = format!(", response: {}{place}}}]", quoted(&block.response));
        writer.tree(Some(&template.name), "S", &leaves, [&before, &after]);
    }
    writer.text
}

/// An expression's parts come before it, so one pass is enough.
fn edges(templates: &Templates) -> Vec<Edges> {
    let mut all: Vec<Edges> = Vec::new();
    for id in (0..templates.expressions.len() as u32).map(ExpressionId) {
        let of = |id: &ExpressionId| all[id.0 as usize];
        let is_in_word =
            |edge: Option<char>| edge.is_some_and(|it| it != ' ' && !templates.ignore_whitespace);
        all.push(match &templates.expressions[id] {
            Expression::Text(chunk) => Edges {
                can_be_empty: false,
                may_start_in_word: is_in_word(chunk.typed.chars().next()),
                may_end_in_word: is_in_word(chunk.typed.chars().next_back()),
            },
            Expression::Sequence(items) => Edges {
                can_be_empty: items.iter().all(|it| of(it).can_be_empty),
                may_start_in_word: at_edge(items.iter().map(of), |it| it.may_start_in_word),
                may_end_in_word: at_edge(items.iter().rev().map(of), |it| it.may_end_in_word),
            },
            Expression::Choice(items) => Edges {
                can_be_empty: items.iter().any(|it| of(it).can_be_empty),
                may_start_in_word: items.iter().any(|it| of(it).may_start_in_word),
                may_end_in_word: items.iter().any(|it| of(it).may_end_in_word),
            },
            Expression::Slot(_) => Edges::default(),
        });
    }
    all
}

/// Whether something holds of the first item, or of one that only empty items precede.
fn at_edge(items: impl Iterator<Item = Edges>, holds: impl Fn(Edges) -> bool) -> bool {
    items.into_iter().find(|&it| holds(it) || !it.can_be_empty).is_some_and(holds)
}

/// What a block requires of a name, as features.
fn domains(block: &Block) -> String {
    let Some(required) = block.requires.iter().find(|it| it.key == "domain") else {
        return String::new();
    };
    let values: Vec<String> = required.texts().map(quoted).collect();
    if values.is_empty() { String::new() } else { format!("[domain={}]", values.join("/")) }
}

fn term(value: &Json) -> String {
    match value {
        Json::String(text) => quoted(text),
        Json::Array(items) => {
            format!("[{}]", items.iter().map(term).collect::<Vec<_>>().join(", "))
        }
        Json::Object(fields) => {
            let fields: Vec<String> =
                fields.iter().map(|(key, it)| format!("{}: {}", quoted(key), term(it))).collect();
            format!("{{{}}}", fields.join(", "))
        }
        other => other.to_string(),
    }
}

impl Writer<'_> {
    /// Writes a tree whose meaning is the slots of its sites, between `around`.
    fn tree(&mut self, name: Option<&str>, category: &str, leaves: &[Leaf], around: [&str; 2]) {
        let (mut nodes, mut slots) = (String::new(), String::new());
        for (at, leaf) in leaves.iter().enumerate() {
            _ = match leaf {
                Leaf::Word(word) => write!(nodes, " {}", quoted(word)),
                Leaf::Site(site, false) => write!(nodes, " {site}!"),
                Leaf::Site(site, true) => {
                    write!(nodes, " {site}!~s{at}").and(write!(slots, " + ~s{at}"))
                }
            };
        }
        self.trees += 1;
        let name = name.map_or_else(|| format!("t{}", self.trees), quoted);
        let nodes = if leaves.is_empty() { " ()" } else { &nodes };
        _ = writeln!(
            self.text,
            "tree {name} ({category}{nodes}) => {}{slots}{}",
            around[0], around[1]
        );
    }

    /// Whether what comes next, from the end of the stack, may go on with a word that has begun.
    fn may_go_on(&self, stack: &[ExpressionId]) -> bool {
        at_edge(stack.iter().rev().map(|id| self.edges[id.0 as usize]), |it| it.may_start_in_word)
    }

    /// The leaves for the start of a word and the expressions after it, which are on a stack.
    fn leaves(
        &mut self,
        mut word: String,
        mut stack: Vec<ExpressionId>,
        domains: &str,
    ) -> Vec<Leaf> {
        let (templates, mut leaves) = (self.templates, Vec::new());
        loop {
            if !word.is_empty()
                && (!self.may_go_on(&stack) || self.categories.len() > MOST_CATEGORIES)
            {
                leaves.push(Leaf::Word(std::mem::take(&mut word).to_lowercase()));
            }
            let Some(id) = stack.pop() else { return leaves };
            match &templates.expressions[id] {
                Expression::Text(chunk) => {
                    for character in chunk.typed.chars() {
                        let stands_alone = templates.ignore_whitespace && is_cjk(character);
                        if (character == ' '
                            || stands_alone
                            || (templates.ignore_whitespace && word.ends_with(is_cjk)))
                            && !word.is_empty()
                        {
                            leaves.push(Leaf::Word(std::mem::take(&mut word).to_lowercase()));
                        }
                        word.extend((character != ' ').then_some(character));
                    }
                }
                Expression::Sequence(items)
                    if templates.expressions.facts(id).depth < 3
                        || !word.is_empty()
                        || self.is_glued(id, &stack)
                        || (leaves.is_empty() && stack.is_empty()) =>
                {
                    stack.extend(items.iter().rev());
                }
                Expression::Slot(slot) => leaves.push(Leaf::Site(self.slot(slot, domains), true)),
                _ => {
                    // The group takes with it all that may be part of its last word.
                    let mut run = vec![id];
                    let mut is_open = self.is_open(id, !word.is_empty());
                    while (is_open && self.may_go_on(&stack)) || leaves.len() > MOST_LEAVES {
                        let Some(next) = stack.pop() else { break };
                        is_open = self.is_open(next, is_open);
                        run.insert(0, next);
                    }
                    leaves.push(self.group(std::mem::take(&mut word), run, domains));
                }
            }
        }
    }

    /// Whether a word may be unfinished after an expression.
    fn is_open(&self, id: ExpressionId, was_open: bool) -> bool {
        let edges = self.edges[id.0 as usize];
        edges.may_end_in_word || (was_open && edges.can_be_empty)
    }

    fn is_glued(&self, id: ExpressionId, stack: &[ExpressionId]) -> bool {
        self.is_open(id, false) && self.may_go_on(stack)
    }

    /// A site for a stack whose top is a group, with a tree for each of the group's alternatives.
    fn group(&mut self, word: String, run: Vec<ExpressionId>, domains: &str) -> Leaf {
        let expressions = &self.templates.expressions;
        let has_slots = run.iter().any(|&id| expressions.facts(id).has_slots);
        let key = (word, run, if has_slots { domains.to_owned() } else { String::new() });
        if let Some(known) = self.categories.get(&key) {
            return Leaf::Site(known.clone(), has_slots);
        }
        let category = format!("G{}", self.categories.len());
        self.categories.insert(key.clone(), category.clone());
        let (word, mut run, _) = key;
        let options: Vec<&[ExpressionId]> = match run.pop().map(|top| &expressions[top]) {
            Some(Expression::Choice(items)) => items.chunks(1).collect(),
            Some(Expression::Sequence(items)) => vec![items],
            _ => Vec::new(),
        };
        for option in options {
            let stack = run.iter().chain(option.iter().rev()).copied().collect();
            let leaves = deeper(|| self.leaves(word.clone(), stack, domains));
            self.tree(None, &category, &leaves, ["{}", ""]);
        }
        Leaf::Site(category, has_slots)
    }

    /// The category of the phrases that fill a slot.
    fn slot(&mut self, slot: &Slot, domains: &str) -> String {
        let list = &self.templates.lists[slot.list];
        let domains = if list.name == "name" { domains } else { "" };
        let key = (
            slot.list,
            format!("{}{}{domains}", if slot.is_capture { "@" } else { "" }, slot.name),
        );
        if let Some(known) = self.lists.get(&key) {
            return known.clone();
        }
        let category = format!("L{}", self.lists.len());
        self.lists.insert(key, category.clone());
        let fills = |value: &str| {
            if slot.is_capture {
                "{}".to_owned()
            } else {
                format!("{{{}: {value}}}", quoted(&slot.name))
            }
        };
        if let Some(class) = list.class() {
            let site = ["Thing", "Area", "Floor"][class];
            _ = writeln!(
                self.text,
                "tree {category}.name ({category} {site}!~it{domains}) => {}",
                fills("~it")
            );
        }
        match &list.members {
            Members::Values(values) => {
                for value in values {
                    let leaves = self.leaves(String::new(), vec![value.expression], domains);
                    let words = leaves.iter().filter_map(|it| {
                        if let Leaf::Word(word) = it { Some(word.as_str()) } else { None }
                    });
                    let said = || quoted(&words.collect::<Vec<_>>().join(" "));
                    self.tree(
                        None,
                        &category,
                        &leaves,
                        [&fills(&value.out.as_ref().map_or_else(said, term)), ""],
                    );
                }
            }
            Members::Range(range) => {
                let value = format!("times(word, {})", range.multiplier);
                _ = writeln!(
                    self.text,
                    "tree {category}.number ({category} Number<>) => {}",
                    fills(&value)
                );
                if range.count() > MOST_LISTED {
                    _ = writeln!(
                        self.text,
                        "class number Number matches \"-?[0-9]+\" -> {category}.number => number(token)"
                    );
                }
                for index in (0..range.count()).filter(|_| range.count() <= MOST_LISTED) {
                    let mut sayings: Vec<String> = range
                        .sayings(index)
                        .iter()
                        .map(|it| quoted(&self.templates.tokenize(it).join(" ")))
                        .collect();
                    sayings.dedup();
                    _ = writeln!(
                        self.text,
                        "words Number -> {category}.number => {}: {}",
                        range.nth(index) as f64 / 10.0,
                        sayings.join(" ")
                    );
                }
            }
            Members::Wildcard => {
                _ = writeln!(
                    self.text,
                    "tree {category}.text ({category} Text{category}!~it) => {}\nfree-text Text{category}",
                    fills("~it")
                );
            }
        }
        category
    }
}
