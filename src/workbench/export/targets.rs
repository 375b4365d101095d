//! The target side of a grammar, as the terms after `=>`.

use super::native::Writer;
use crate::grammar::{Op, Semantics, Symbol, TargetTerm, Tree};
use crate::ids::deeper;
use crate::workbench::notation::quoted;

impl<'a> Writer<'a> {
    /// Flat semantics has no terms, and is left out.
    pub fn semantics(&self) -> Option<&'a Semantics> {
        self.grammar.semantics.as_ref().filter(|semantics| semantics.flat.is_none())
    }

    /// ` => TERM`, or nothing.
    pub fn sense(&self, term: impl FnOnce(&'a Semantics) -> Option<&'a TargetTerm>) -> String {
        self.semantics()
            .and_then(term)
            .map(|it| format!(" => {}", self.term(it, None)))
            .unwrap_or_default()
    }

    pub fn term(&self, term: &TargetTerm, tree: Option<&Tree>) -> String {
        let text = |symbol: Symbol| self.grammar.symbols.text(symbol);
        let link =
            |node| format!("~{}", tree.map(|tree| self.node_name(tree, node)).unwrap_or_default());
        let args: Vec<String> = term.args.iter().map(|it| deeper(|| self.term(it, tree))).collect();
        let tight = |index: usize| match term.args[index].op {
            Op::Lambda(_) | Op::Let(_) | Op::Plus | Op::And => format!("({})", args[index]),
            Op::Variable(_) | Op::Number(_) if matches!(term.op, Op::Field(_)) => {
                format!("({})", args[index])
            }
            _ => args[index].clone(),
        };
        let joined = |mark| (0..args.len()).map(tight).collect::<Vec<_>>().join(mark);
        let fields = |names: Vec<String>, values: &[String]| {
            let pairs = names.iter().zip(values).map(|(name, value)| format!("{name}: {value}"));
            format!("{{{}}}", pairs.collect::<Vec<_>>().join(", "))
        };
        match &term.op {
            Op::Text(constant) => quoted(text(*constant)),
            Op::Number(number) => number.to_string(),
            Op::Bool(truth) => truth.to_string(),
            Op::Variable(name) => format!("?{}", text(*name)),
            Op::Local(number) => format!("v{number}"),
            Op::Site(node) => link(*node),
            Op::Null => "null".to_owned(),
            Op::Foot => "*".to_owned(),
            Op::Body => "_".to_owned(),
            Op::Word => "word".to_owned(),
            Op::Lemma => "lemma".to_owned(),
            Op::Token => "token".to_owned(),
            Op::Features => "features".to_owned(),
            Op::Left => "left".to_owned(),
            Op::Right => "right".to_owned(),
            Op::Category => "category".to_owned(),
            Op::Adjoin(node) => format!("{}({})", link(*node), args[0]),
            Op::Scope { optional } => {
                format!("{}scope({})", if *optional { "may-" } else { "" }, args[0])
            }
            Op::Lambda(number) => format!("\\v{number} -> {}", args[0]),
            Op::Let(number) => format!("let v{number} = {} in {}", args[0], args[1]),
            Op::Apply if args.len() == 1 => tight(0),
            Op::Apply => format!("{}({})", tight(0), args[1..].join(", ")),
            Op::Call(builtin) => format!("{}({})", builtin.name(), args.join(", ")),
            Op::List => format!("[{}]", args.join(", ")),
            Op::Object(names) => {
                fields(names.iter().map(|&name| quoted(text(name))).collect(), &args)
            }
            Op::Field(name) => format!("{}.{}", tight(0), text(*name)),
            Op::Case(branches) => {
                let keys = |keys: &Vec<Symbol>| match keys.is_empty() {
                    true => "_".to_owned(),
                    false => {
                        keys.iter().map(|&key| quoted(text(key))).collect::<Vec<_>>().join("/")
                    }
                };
                format!(
                    "case {} {}",
                    args[0],
                    fields(branches.iter().map(keys).collect(), &args[1..])
                )
            }
            Op::Plus => joined(" + "),
            Op::And => joined(" & "),
        }
    }
}
