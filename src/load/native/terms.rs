//! The terms after `=>`.

use super::cursor::Cursor;
use super::lexer::{Kind, Token};
use super::{Parsed, Reader, limits};
use crate::grammar::{Builtin, NodeId, NodeKind, Op, Symbol, TargetTerm, TreeNode};

/// Applications and fields in a row, as in `f(a).b(c)`.
const MAX_CHAIN: usize = 16;

/// What a term is the meaning of, which decides its keywords.
#[derive(Clone, Copy)]
pub(super) enum Owner<'a> {
    Tree { nodes: &'a [TreeNode], links: &'a [(Symbol, NodeId)] },
    Word,
    Conjunction,
    Utterance,
}

/// A name that a function or `let` binds.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Name {
    symbol: Symbol,
    is_link: bool,
    /// The template call to which it is private, or 0.
    call: u32,
}

pub(super) struct Context<'a> {
    owner: Owner<'a>,
    /// The term is a part that takes scope, so it has a `_`.
    pub takes_scope: bool,
    /// That `_` has been read.
    pub has_body: bool,
    bound: Vec<(Name, u32)>,
    binders: u32,
    depth: usize,
}

impl<'a> Context<'a> {
    pub fn new(owner: Owner<'a>) -> Self {
        Self { owner, takes_scope: false, has_body: false, bound: Vec::new(), binders: 0, depth: 0 }
    }

    fn bind(&mut self, name: Name) -> u32 {
        self.binders += 1;
        self.bound.push((name, self.binders));
        self.binders
    }

    fn local(&self, name: Name) -> Option<Op> {
        self.bound.iter().rfind(|(bound, _)| *bound == name).map(|&(_, number)| Op::Local(number))
    }

    fn has(&self, kind: NodeKind) -> bool {
        match self.owner {
            Owner::Tree { nodes, .. } => nodes.iter().any(|it| it.kind == kind),
            Owner::Utterance => kind == NodeKind::Foot,
            Owner::Word | Owner::Conjunction => false,
        }
    }

    fn keyword(&self, text: &str) -> Option<Op> {
        Some(match (text, self.owner) {
            ("true", _) => Op::Bool(true),
            ("false", _) => Op::Bool(false),
            ("null", _) => Op::Null,
            ("left", Owner::Conjunction) => Op::Left,
            ("right", Owner::Conjunction) => Op::Right,
            ("category", Owner::Conjunction) => Op::Category,
            (_, Owner::Conjunction | Owner::Utterance) => return None,
            ("word", Owner::Tree { .. }) => Op::Word,
            ("lemma", _) => Op::Lemma,
            ("token", _) => Op::Token,
            ("features", _) => Op::Features,
            _ => return None,
        })
    }
}

fn decimal(text: &str) -> Option<f64> {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit());
    let is_decimal = text.strip_prefix('-').unwrap_or(text).split('.').all(digits);
    is_decimal.then(|| text.parse().ok()).flatten().filter(|number: &f64| number.is_finite())
}

fn at_arguments(cursor: &Cursor<'_>) -> bool {
    cursor.peek().is_some_and(|token| token.is('(') && token.glued)
}

type Read = Parsed<TargetTerm>;

impl Reader<'_> {
    /// Operands joined by `+`, and those by `&`.
    pub(super) fn term(&mut self, cursor: &mut Cursor<'_>, context: &mut Context<'_>) -> Read {
        if context.depth + context.bound.len() >= limits::DEPTH {
            return self
                .fail(cursor.span(), format!("terms nest more than {} deep", limits::DEPTH));
        }
        context.depth += 1;
        let sum = |reader: &mut Self, cursor: &mut Cursor<'_>, context: &mut Context<'_>| {
            let mut term = reader.operand(cursor, context)?;
            if cursor.at('+') {
                term = TargetTerm { op: Op::Plus, args: vec![term] };
                while cursor.eat('+') {
                    term.args.push(reader.operand(cursor, context)?);
                }
            }
            Ok(term)
        };
        let mut term = sum(self, cursor, context)?;
        if cursor.peek().is_some_and(|token| self.is_keyword(token, "&")) {
            term = TargetTerm { op: Op::And, args: vec![term] };
            while self.keyword(cursor, "&") {
                term.args.push(sum(self, cursor, context)?);
            }
        }
        context.depth -= 1;
        Ok(term)
    }

    /// A simple term with its applications and fields.
    fn operand(&mut self, cursor: &mut Cursor<'_>, context: &mut Context<'_>) -> Read {
        let mut fields = String::new();
        let mut term = self.simple_term(cursor, context, &mut fields)?;
        for _ in 0..MAX_CHAIN {
            let is_field = |token: &Token| {
                token.glued && token.kind == Kind::Word && self.text(token.symbol).starts_with('.')
            };
            if let Some(rest) = fields.strip_prefix('.') {
                let (field, rest) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
                if field.is_empty() {
                    return self.expected(cursor, "a field's name after `.`");
                }
                term = TargetTerm { op: Op::Field(self.intern(field)), args: vec![term] };
                fields = rest.to_owned();
            } else if let Some(token) = cursor.next_if(is_field) {
                fields = self.text(token.symbol).to_owned();
            } else if at_arguments(cursor) {
                let args = self.arguments(cursor, context, Some(term), 2)?;
                term = TargetTerm { op: Op::Apply, args };
            } else {
                return Ok(term);
            }
        }
        self.fail(cursor.span(), "too many applications and fields in a row; name one with `let`")
    }

    /// The terms in brackets, after `head`. Terms are much of a grammar's memory, so they get only the
    /// `room` that they usually need.
    fn arguments(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        head: Option<TargetTerm>,
        room: usize,
    ) -> Parsed<Vec<TargetTerm>> {
        self.mark(cursor, '(')?;
        let mut arguments = Vec::with_capacity(room);
        arguments.extend(head);
        arguments.push(self.term(cursor, context)?);
        while cursor.eat(',') {
            arguments.push(self.term(cursor, context)?);
        }
        if cursor.eat(')') { Ok(arguments) } else { self.expected(cursor, "`,` or `)`") }
    }

    /// `op` with the `count` arguments that follow its name.
    fn call(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        name: Token,
        (op, count): (Op, usize),
    ) -> Read {
        let args = self.arguments(cursor, context, None, count)?;
        if args.len() != count {
            let (shown, plural) = (self.show(name.symbol), if count == 1 { "" } else { "s" });
            let message = format!("{shown} takes {count} argument{plural}, not {}", args.len());
            return self.fail(name.span, message);
        }
        Ok(TargetTerm { op, args })
    }

    /// The lexer leaves `.area` in the word `x.area`. It is put in `fields`.
    fn simple_term(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        fields: &mut String,
    ) -> Read {
        let starts = |token: &Token| match token.kind {
            Kind::Mark(mark) => "([{*~".contains(mark),
            kind => kind != Kind::Arrow,
        };
        let Some(token) = cursor.next_if(starts) else { return self.expected(cursor, "a term") };
        match token.kind {
            Kind::Mark('(') => {
                let term = self.term(cursor, context)?;
                self.mark(cursor, ')').map(|()| term)
            }
            Kind::Mark('[') => {
                let mut args = Vec::new();
                while !cursor.eat(']') {
                    args.push(self.term(cursor, context)?);
                    cursor.eat(',');
                }
                Ok(TargetTerm { op: Op::List, args })
            }
            Kind::Mark('{') => self.object(cursor, context),
            Kind::Mark('*') if context.has(NodeKind::Foot) => Ok(TargetTerm::leaf(Op::Foot)),
            Kind::Mark('*') => self.fail(token.span, "`*` is the foot, and there is none here"),
            Kind::Mark(_) => self.link(cursor, context, fields),
            Kind::Variable => Ok(TargetTerm::leaf(Op::Variable(token.symbol))),
            Kind::Word => self.bare_word(cursor, context, token, fields),
            _ => Ok(TargetTerm::leaf(Op::Text(token.symbol))),
        }
    }

    /// The name that `text` spells, which is all or part of the token.
    fn name(&mut self, text: &str, token: Token, is_link: bool) -> Name {
        let call = if text.starts_with('_') { token.call } else { 0 };
        let is_whole = text.len() == self.text(token.symbol).len();
        Name { symbol: if is_whole { token.symbol } else { self.intern(text) }, is_link, call }
    }

    fn bare_word(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        token: Token,
        fields: &mut String,
    ) -> Read {
        let text = self.text(token.symbol).to_owned();
        if let Some(first) = text.strip_prefix(['\\', 'λ']) {
            return self.function(cursor, context, token, first);
        }
        let (head, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
        let name = self.name(head, token, false);
        if let Some(op) = context.local(name).or_else(|| context.keyword(head)) {
            let needs_anchor = matches!(op, Op::Word | Op::Lemma | Op::Token | Op::Features);
            let in_tree = matches!(context.owner, Owner::Tree { .. });
            if needs_anchor && in_tree && !context.has(NodeKind::Anchor) {
                return self.fail(token.span, format!("`{head}` needs a tree with an anchor"));
            }
            rest.clone_into(fields);
            return Ok(TargetTerm::leaf(op));
        }
        let called = match &*text {
            "let" if !cursor.rest().iter().take(3).any(|next| next.is('=')) => {
                let message =
                    "`let` is a keyword, as in `let x = a in b`; for the constant, write `\"let\"`";
                return self.fail(token.span, message);
            }
            "let" => return self.binding(cursor, context),
            "case" => return self.case(cursor, context),
            "_" if context.takes_scope => {
                context.has_body = true;
                return Ok(TargetTerm::leaf(Op::Body));
            }
            "_" => return self.fail(token.span, "`_` stands only in a part after `|`"),
            "scope" | "may-scope" => Some((Op::Scope { optional: text != "scope" }, 1)),
            _ => (Builtin::ALL.iter().find(|(_, name, _)| *name == text))
                .filter(|(builtin, ..)| !builtin.is_for_json() || self.grammar.has_actions())
                .map(|&(builtin, _, count)| (Op::Call(builtin), count)),
        };
        match called.filter(|_| at_arguments(cursor)) {
            Some(called) => self.call(cursor, context, token, called),
            None => Ok(TargetTerm::leaf(decimal(&text).map_or(Op::Text(token.symbol), Op::Number))),
        }
    }

    fn link(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        fields: &mut String,
    ) -> Read {
        let token = self.word(cursor, "a link's name")?;
        let text = self.text(token.symbol).to_owned();
        let (head, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
        rest.clone_into(fields);
        let name = self.name(head, token, true);
        if let Some(op) = context.local(name) {
            return Ok(TargetTerm::leaf(op));
        }
        let Owner::Tree { nodes, links } = context.owner else {
            return self.fail(token.span, "only the target of a tree has links");
        };
        let named = nodes.iter().position(|node| node.name == Some(name.symbol));
        let linked = links.iter().find(|(link, _)| *link == name.symbol).map(|&(_, node)| node);
        let Some(node) = linked.or(named.map(|index| NodeId(index as u16))) else {
            let hint = self.hint(head, links.iter().map(|(link, _)| link));
            return self.fail(token.span, format!("no node has the link `~{head}`{hint}"));
        };
        match nodes[usize::from(node.0)].kind {
            NodeKind::Substitution => Ok(TargetTerm::leaf(Op::Site(node))),
            NodeKind::Foot => Ok(TargetTerm::leaf(Op::Foot)),
            _ if rest.is_empty() && at_arguments(cursor) => {
                self.call(cursor, context, token, (Op::Adjoin(node), 1))
            }
            _ => self.fail(
                token.span,
                format!("`~{head}` takes adjunction, so it stands around a term: `~{head}(...)`"),
            ),
        }
    }

    /// `x` or `~x`, where it is bound.
    fn parameter(&mut self, cursor: &mut Cursor<'_>, what: &str) -> Parsed<Name> {
        let is_link = cursor.eat('~');
        let token = self.word(cursor, what)?;
        let text = self.text(token.symbol).to_owned();
        self.plain_name(&text, token, is_link)
    }

    fn plain_name(&mut self, text: &str, token: Token, is_link: bool) -> Parsed<Name> {
        if text.contains('.') {
            return self.fail(token.span, "a name has no `.`; a function is written `\\x -> TERM`");
        }
        Ok(self.name(text, token, is_link))
    }

    /// `\x y -> TERM`, where `first` is what is glued to the backslash.
    fn function(
        &mut self,
        cursor: &mut Cursor<'_>,
        context: &mut Context<'_>,
        token: Token,
        first: &str,
    ) -> Read {
        let outside = context.bound.len();
        let first = match first {
            "" => self.parameter(cursor, "a parameter")?,
            _ => self.plain_name(first, token, false)?,
        };
        context.bind(first);
        while cursor.next_if(|token| token.kind == Kind::Arrow).is_none() {
            let name = self.parameter(cursor, "a parameter or `->`")?;
            context.bind(name);
        }
        let body = self.term(cursor, context)?;
        Ok((context.bound.drain(outside..).rev()).fold(body, |body, (_, number)| TargetTerm {
            op: Op::Lambda(number),
            args: vec![body],
        }))
    }

    /// `NAME = TERM in TERM`, after `let`.
    fn binding(&mut self, cursor: &mut Cursor<'_>, context: &mut Context<'_>) -> Read {
        let name = self.parameter(cursor, "a name")?;
        self.mark(cursor, '=')?;
        let value = self.term(cursor, context)?;
        if !self.keyword(cursor, "in") {
            return self.expected(cursor, "`in`");
        }
        let op = Op::Let(context.bind(name));
        let body = self.term(cursor, context)?;
        context.bound.pop();
        Ok(TargetTerm { op, args: vec![value, body] })
    }

    /// `NAME: TERM, ... }`, after the brace.
    fn object(&mut self, cursor: &mut Cursor<'_>, context: &mut Context<'_>) -> Read {
        let (mut names, mut args) = (Vec::new(), Vec::new());
        while !cursor.eat('}') {
            let name = self.word(cursor, "a field's name or `}`")?;
            self.spend(names.len() / 8, name.span)?;
            if names.contains(&name.symbol) {
                return self.duplicate("field", name);
            }
            names.push(name.symbol);
            self.mark(cursor, ':')?;
            args.push(self.term(cursor, context)?);
            cursor.eat(',');
        }
        Ok(TargetTerm { op: Op::Object(names), args })
    }

    /// `TERM {KEY/KEY: TERM, _: TERM}`, after `case`.
    fn case(&mut self, cursor: &mut Cursor<'_>, context: &mut Context<'_>) -> Read {
        let (mut branches, mut args) = (Vec::new(), vec![self.term(cursor, context)?]);
        self.mark(cursor, '{')?;
        while branches.is_empty() || !cursor.eat('}') {
            let mut keys = Vec::new();
            if !self.keyword(cursor, "_") {
                while keys.is_empty() || cursor.eat('/') {
                    keys.push(self.word(cursor, "a constant or `_`")?.symbol);
                }
            }
            branches.push(keys);
            self.mark(cursor, ':')?;
            args.push(self.term(cursor, context)?);
            cursor.eat(',');
        }
        Ok(TargetTerm { op: Op::Case(branches), args })
    }
}
