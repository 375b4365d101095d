//! Reduces a derived target tree: evaluates it, and reads the result back as a [`Value`].

mod builtins;
mod conjoin;
mod read_back;

use std::borrow::Cow;
use std::rc::Rc;

use smallvec::SmallVec;

use super::derive::{DerivedTarget, Expr, ExprId, Head, Instance};
use super::limits::{Bounded, Budget, MeaningError, Outcome};
use super::outline::Outline;
use super::value::{HOLE, Value};
use crate::grammar::{Builtin, Op, Symbol, TargetKind, TargetTerm};

/// Room for what the deferred terms of a usual grammar give.
const USUAL_VALUES: usize = 128;

/// An index into [`Reducer::values`]. Indices, not pointers, so that dropping costs no stack.
type Id = usize;

/// An index into [`Reducer::bindings`].
type Environment = Option<usize>;

/// The graph's node in whose target a string was written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// It is the meaning of that node's word. A gapped copy counts as its original.
    Word(usize),
    Tree(usize),
}

/// A term whose head is reduced.
#[derive(Clone)]
enum Reduced<'a> {
    Text(Cow<'a, str>, Origin),
    Number(f64),
    Bool(bool),
    Null,
    Variable(Symbol, Instance),
    /// The argument of a function that is being read back.
    Parameter,
    /// Stands for each conjunct of a coordination in turn.
    Member(ExprId),
    /// A term in which that member is this conjunct.
    Where {
        member: ExprId,
        conjunct: Id,
        term: Id,
    },
    Hole(&'a str),
    /// An index into [`Reducer::closures`].
    Function(usize),
    /// Functions joined by the conjunction that has this meaning.
    Joined(Rc<[Id]>, ExprId),
    /// A function, to whose result a part is still to be applied by this `Land`.
    Scoped(ExprId, Environment, Id),
    Applied(Id, Rc<[Id]>),
    And(Rc<[Id]>),
    List(Rc<[Id]>),
    Object(Rc<[(Cow<'a, str>, Id)]>),
}

impl Reduced<'_> {
    fn is_function(&self) -> bool {
        matches!(self, Self::Function(..) | Self::Joined(..) | Self::Scoped(..))
    }

    fn describe(&self) -> String {
        match self {
            Self::Text(text, _) => return format!("the constant {text:?}"),
            Self::Number(_) => "a number",
            Self::Bool(_) => "a truth value",
            Self::Null => "`null`",
            Self::Variable(..) | Self::Parameter | Self::Member(_) => "a variable",
            Self::Hole(_) => "a hole",
            Self::Function(..) | Self::Joined(..) | Self::Scoped(..) => "a function",
            Self::Applied(..) | Self::And(_) | Self::Where { .. } => "a formula",
            Self::List(_) => "a list",
            Self::Object(_) => "an object",
        }
        .to_owned()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Name {
    Local(u32, Instance),
    Body(ExprId),
    Left,
    Right,
}

/// What is evaluated: a node of the derived target tree, or a term of the grammar that was deferred.
#[derive(Clone, Copy)]
enum Term<'a> {
    Derived(ExprId),
    Written(&'a TargetTerm),
}

/// The arguments of either.
#[derive(Clone, Copy)]
enum Arguments<'a, 's> {
    Derived(&'s [ExprId]),
    Written(&'a [TargetTerm]),
}

impl<'a> Arguments<'a, '_> {
    fn len(self) -> usize {
        match self {
            Self::Derived(exprs) => exprs.len(),
            Self::Written(terms) => terms.len(),
        }
    }

    fn get(self, index: usize) -> Term<'a> {
        match self {
            Self::Derived(exprs) => Term::Derived(exprs[index]),
            Self::Written(terms) => Term::Written(&terms[index]),
        }
    }
}

/// A `Lambda`, with what its free names stand for.
#[derive(Clone, Copy)]
struct Closure<'a> {
    parameter: u32,
    instance: Instance,
    body: Term<'a>,
    environment: Environment,
}

type Values = SmallVec<[Id; 4]>;

struct Reducer<'a, 's> {
    outline: &'s Outline<'a>,
    exprs: &'s [Expr<'a>],
    budget: &'s mut Budget,
    kind: TargetKind,
    values: Vec<Reduced<'a>>,
    closures: Vec<Closure<'a>>,
    /// Each with the environment that it extends.
    bindings: Vec<(Name, Id, Environment)>,
    /// The graph's node whose target is being reduced.
    node: usize,
    /// The node whose word is being reduced.
    word: Option<usize>,
    /// It is the formula of a partial derivation.
    is_unfinished: bool,
    /// Lists that a conjunction has made, each with how many members come before the last conjunct's.
    joined: Vec<(Id, usize)>,
}

pub(super) fn normal_form<'a>(
    outline: &Outline<'a>,
    derived: &DerivedTarget<'a>,
    budget: &mut Budget,
) -> Outcome<Value> {
    let mut reducer = Reducer {
        outline,
        exprs: &derived.exprs,
        budget,
        kind: outline.words.semantics().kind,
        values: Vec::with_capacity(derived.exprs.len() + USUAL_VALUES),
        closures: Vec::with_capacity(USUAL_VALUES / 8),
        bindings: Vec::with_capacity(USUAL_VALUES / 4),
        node: outline.root,
        word: None,
        is_unfinished: outline.is_unfinished_formula(),
        joined: Vec::new(),
    };
    let whole = reducer.evaluate(derived.root, None)?;
    reducer.read_back(whole)
}

impl Bounded for Reducer<'_, '_> {
    fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    fn tree(&self) -> String {
        self.outline.name(self.node)
    }
}

impl<'a> Reducer<'a, '_> {
    fn add(&mut self, value: Reduced<'a>) -> Outcome<Id> {
        self.spend(match &value {
            Reduced::Text(Cow::Owned(text), _) => text.len() / 16,
            Reduced::Applied(_, items) | Reduced::And(items) | Reduced::List(items) => {
                items.len() / 8
            }
            Reduced::Object(fields) => fields.len() * fields.len() / 32,
            _ => 0,
        })?;
        self.values.push(value);
        Ok(self.values.len() - 1)
    }

    fn text(&mut self, text: impl Into<Cow<'a, str>>) -> Outcome<Id> {
        let origin = self.word.map_or(Origin::Tree(self.node), Origin::Word);
        self.add(Reduced::Text(text.into(), origin))
    }

    fn bind(&mut self, name: Name, value: Id, outer: Environment) -> Environment {
        self.bindings.push((name, value, outer));
        Some(self.bindings.len() - 1)
    }

    fn look_up(&self, wanted: Name, mut environment: Environment) -> Outcome<Id> {
        while let Some((name, value, outer)) = environment.map(|at| self.bindings[at]) {
            if name == wanted {
                return Ok(value);
            }
            environment = outer;
        }
        self.mismatch("a part rose out of the function whose parameter it uses; add a `scope`")
    }

    fn evaluate(&mut self, expr: ExprId, environment: Environment) -> Outcome<Id> {
        let Expr { head, args, instance } = &self.exprs[expr];
        self.within(instance.node, |this| match *head {
            Head::Written(op) => this.written(op, Arguments::Derived(args), *instance, environment),
            Head::Deferred(term) => this.evaluate_term(Term::Written(term), *instance, environment),
            Head::Hole(category) => this.add(Reduced::Hole(category)),
            Head::Local(number) => this.look_up(Name::Local(number, *instance), environment),
            Head::Body => this.look_up(Name::Body(expr), environment),
            Head::Land => {
                let body = this.evaluate(args[2], environment)?;
                this.land(expr, environment, body)
            }
            Head::Member => this.add(Reduced::Member(expr)),
            Head::Where => {
                let values = this.evaluate_all(&args[1..], environment)?;
                this.said_of(args[0], values[0], values[1])
            }
            Head::Awaiting => {
                let values = this.evaluate_all(args, environment)?;
                this.awaiting(values[0], values[1])
            }
            Head::Word => {
                let outer = this.word.replace(this.outline.originals[instance.node]);
                this.evaluate(args[0], environment).inspect(|_| this.word = outer)
            }
            Head::Conjoin => {
                let conjuncts = this.evaluate_all(&args[..args.len() - 1], environment)?;
                this.conjoin(&conjuncts, args[args.len() - 1])
            }
        })
    }

    fn evaluate_term(
        &mut self,
        term: Term<'a>,
        instance: Instance,
        environment: Environment,
    ) -> Outcome<Id> {
        match term {
            Term::Derived(expr) => self.evaluate(expr, environment),
            Term::Written(TargetTerm { op, args }) => self.within(instance.node, |this| {
                this.written(op, Arguments::Written(args), instance, environment)
            }),
        }
    }

    /// Evaluates a part of this node's target.
    fn within(&mut self, node: usize, work: impl FnOnce(&mut Self) -> Outcome<Id>) -> Outcome<Id> {
        let outer = std::mem::replace(&mut self.node, node);
        let value = self.nested(work);
        self.node = outer;
        match value {
            // What has not been heard was guessed by its shape, and may be of another type.
            Err(error) if self.is_unfinished && matches!(*error, MeaningError::Mismatch { .. }) => {
                self.add(Reduced::Hole(&self.outline.node(node).category))
            }
            value => value,
        }
    }

    fn evaluate_all(&mut self, exprs: &[ExprId], environment: Environment) -> Outcome<Vec<Id>> {
        exprs.iter().map(|&expr| self.evaluate(expr, environment)).collect()
    }

    fn written(
        &mut self,
        op: &'a Op,
        args: Arguments<'a, '_>,
        instance: Instance,
        environment: Environment,
    ) -> Outcome<Id> {
        let outline = self.outline;
        let argument = |this: &mut Self, index, environment| {
            this.evaluate_term(args.get(index), instance, environment)
        };
        let anchor = || outline.node(outline.originals[instance.node]);
        match op {
            Op::Text(symbol) => self.text(outline.words.text(*symbol)),
            Op::Number(number) => self.add(Reduced::Number(*number)),
            Op::Bool(truth) => self.add(Reduced::Bool(*truth)),
            Op::Null => self.add(Reduced::Null),
            Op::Variable(name) => self.add(Reduced::Variable(*name, instance)),
            Op::Local(number) => self.look_up(Name::Local(*number, instance), environment),
            Op::Left => self.look_up(Name::Left, environment),
            Op::Right => self.look_up(Name::Right, environment),
            Op::Category => self.text(&*anchor().category),
            Op::Word | Op::Lemma | Op::Token => {
                match anchor().lemma.as_deref().filter(|_| *op != Op::Token) {
                    Some(lemma) => self.text(lemma),
                    None => self.text(outline.typed(outline.originals[instance.node])),
                }
            }
            Op::Features => {
                let fields = (outline.words.features(anchor(), outline.tokens).into_iter())
                    .map(|(name, value)| Ok((name.into(), self.text(value)?)))
                    .collect::<Outcome<_>>()?;
                self.add(Reduced::Object(fields))
            }
            &Op::Lambda(parameter) => {
                self.closures.push(Closure { parameter, instance, body: args.get(0), environment });
                self.add(Reduced::Function(self.closures.len() - 1))
            }
            Op::Let(number) => {
                let value = argument(self, 0, environment)?;
                let inner = self.bind(Name::Local(*number, instance), value, environment);
                argument(self, 1, inner)
            }
            Op::Call(Builtin::WithDetail) => {
                let term = argument(self, 0, environment)?;
                let detail = outline.has_details.then(|| argument(self, 1, environment));
                match detail.transpose()?.filter(|&it| !matches!(self.values[it], Reduced::Null)) {
                    Some(detail) => self.add(Reduced::And([term, detail].into())),
                    None => Ok(term),
                }
            }
            Op::Case(branches) => {
                let value = argument(self, 0, environment)?;
                match self.branch(value, branches)? {
                    Some(branch) => argument(self, 1 + branch, environment),
                    None => Ok(value),
                }
            }
            _ => {
                let mut values = Values::new();
                for index in 0..args.len() {
                    values.push(argument(self, index, environment)?);
                }
                self.combine(op, &values)
            }
        }
    }

    fn combine(&mut self, op: &'a Op, values: &[Id]) -> Outcome<Id> {
        let words = self.outline.words;
        match op {
            Op::Apply => values[1..].iter().try_fold(values[0], |head, &it| self.apply(head, it)),
            Op::Plus => values[1..].iter().try_fold(values[0], |sum, &it| self.plus(sum, it)),
            Op::And => self.add(Reduced::And(values.into())),
            Op::List => self.add(Reduced::List(values.into())),
            Op::Object(names) => {
                let names = names.iter().map(|&name| Cow::Borrowed(words.text(name)));
                self.add(Reduced::Object(names.zip(values.iter().copied()).collect()))
            }
            Op::Field(name) => self.field(values[0], words.text(*name)),
            Op::Call(builtin) => self.call(*builtin, values),
            _ => self.mismatch("a link stands outside a tree's target"),
        }
    }

    fn apply(&mut self, function: Id, argument: Id) -> Outcome<Id> {
        let to_each = |this: &mut Self, functions: &[Id]| {
            (functions.iter())
                .map(|&function| this.nested(|this| this.apply(function, argument)))
                .collect::<Outcome<Rc<[Id]>>>()
        };
        match (self.values[function].clone(), self.kind == TargetKind::Logic) {
            (Reduced::Function(closure), _) => {
                let Closure { parameter, instance, body, environment } = self.closures[closure];
                let inner = self.bind(Name::Local(parameter, instance), argument, environment);
                self.evaluate_term(body, instance, inner)
            }
            (Reduced::Joined(functions, meaning), _) => {
                let predicates = functions.iter().map(|&it| self.as_predicate(it));
                let predicates = predicates.collect::<Outcome<Vec<_>>>()?;
                let results = to_each(self, &predicates)?;
                self.conjoin(&results, meaning)
            }
            (Reduced::Scoped(landing, environment, inner), _) => {
                let body = self.nested(|this| this.apply(inner, argument))?;
                self.land(landing, environment, body)
            }
            // An object is a grammar's own machinery, and says nothing of what is missing.
            _ if matches!(self.values[argument], Reduced::Object(_))
                && self.hole_in(function).is_some() =>
            {
                Ok(function)
            }
            (Reduced::And(functions), _) => {
                let results = to_each(self, &functions)?;
                self.add(Reduced::And(results))
            }
            (Reduced::Hole(_), false) | (Reduced::Bool(_), true) => Ok(function),
            (Reduced::Applied(head, earlier), _) => {
                let arguments = earlier.iter().copied().chain([argument]).collect();
                self.add(Reduced::Applied(head, arguments))
            }
            (
                Reduced::Text(..)
                | Reduced::Variable(..)
                | Reduced::Parameter
                | Reduced::Member(_)
                | Reduced::Hole(_),
                true,
            ) => self.add(Reduced::Applied(function, [argument].into())),
            (other, _) => self.mismatch(format!("{} is no function", other.describe())),
        }
    }

    /// Puts a part around a term. Of a function it goes around the result.
    fn land(&mut self, landing: ExprId, environment: Environment, body: Id) -> Outcome<Id> {
        if self.is_function(body) {
            return self.add(Reduced::Scoped(landing, environment, body));
        }
        let args = &self.exprs[landing].args;
        let inner = self.bind(Name::Body(args[1]), body, environment);
        self.evaluate(args[0], inner)
    }

    /// Whether the value is a function, or an `&` of functions.
    fn is_function(&self, mut value: Id) -> bool {
        while let Reduced::And(members) = &self.values[value] {
            if members.iter().any(|&it| self.values[it].is_function()) {
                return true;
            }
            value = members[0];
        }
        self.values[value].is_function()
    }

    /// Marks a term as waiting for an adjunct, where that does not change its type.
    fn awaiting(&mut self, hole: Id, term: Id) -> Outcome<Id> {
        match (&self.values[term], self.kind) {
            _ if self.is_function(term) => self.add(Reduced::And([hole, term].into())),
            (Reduced::Object(_) | Reduced::List(_), _) => self.plus(term, hole),
            (_, TargetKind::Logic) => self.apply(hole, term),
            (_, TargetKind::Text) => self.add(Reduced::List([term, hole].into())),
            (_, TargetKind::Json) => Ok(hole),
        }
    }

    /// The hole that this value is, or of which it is an application.
    fn hole_in(&self, value: Id) -> Option<Id> {
        let head = if let Reduced::Applied(head, _) = self.values[value] { head } else { value };
        matches!(self.values[head], Reduced::Hole(_)).then_some(head)
    }

    fn field(&mut self, object: Id, name: &str) -> Outcome<Id> {
        match &self.values[object] {
            Reduced::Object(fields) => {
                let named = |name: &str| fields.iter().find(|(own, _)| own == name);
                match named(name).or_else(|| named(HOLE)) {
                    Some(&(_, value)) => Ok(value),
                    None => self.add(Reduced::Null),
                }
            }
            Reduced::Null => Ok(object),
            other => match self.hole_in(object) {
                Some(_) => Ok(object),
                None => self.mismatch(format!("{} has no field `{name}`", other.describe())),
            },
        }
    }

    /// The branch of a `case` that a value takes. A hole takes none.
    fn branch(&mut self, value: Id, branches: &[Vec<Symbol>]) -> Outcome<Option<usize>> {
        if self.hole_in(value).is_some() {
            return Ok(None);
        }
        self.spend(branches.iter().map(Vec::len).sum::<usize>() / 16)?;
        let key = self.spelling(value);
        let symbols = &self.outline.words.grammar.symbols;
        let is_key = |&it: &Symbol| key.as_deref().is_some_and(|key| symbols.is(it, key));
        match branches.iter().position(|keys| keys.is_empty() || keys.iter().any(is_key)) {
            None => self.mismatch(format!("no branch for {}", self.values[value].describe())),
            branch => Ok(branch),
        }
    }

    /// How a constant, a number, a truth value or `null` is written.
    fn spelling(&self, value: Id) -> Option<Cow<'a, str>> {
        match &self.values[value] {
            Reduced::Text(text, _) => Some(text.clone()),
            Reduced::Number(number) => Some(number.to_string().into()),
            Reduced::Bool(truth) => Some(truth.to_string().into()),
            Reduced::Null => Some("null".into()),
            _ => None,
        }
    }
}
