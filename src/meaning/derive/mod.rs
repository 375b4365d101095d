//! Replays a derivation's operations on the targets of its trees.

mod conjoin;
mod deferred;
mod distribute;
mod layers;
mod scope;

use smallvec::{SmallVec, smallvec};

use self::conjoin::Collapsed;
pub(super) use self::deferred::Deferrable;
pub(super) use self::scope::Choices;
use self::scope::Part;
use super::limits::{Bounded, Budget, Outcome};
use super::outline::Outline;
use crate::derivation::Operation;
use crate::grammar::{NodeId, Op, TargetKind, TargetTerm};

/// An index into [`DerivedTarget::exprs`].
pub(super) type ExprId = usize;

#[derive(Clone, Copy)]
pub(super) enum Head<'a> {
    /// As the grammar wrote it. No link is left among these.
    Written(&'a Op),
    /// A term of the grammar, which needs no copy.
    Deferred(&'a TargetTerm),
    /// Its one argument, in which the constants are the node's own word.
    Word,
    /// Something of this category that has not been heard.
    Hole(&'a str),
    /// Takes a hole for an obligatory adjunct, and the term that it will adjoin to.
    Awaiting,
    /// A name that a collapsed layer of a coordination binds.
    Local(u32),
    /// The `_` of a part.
    Body,
    /// Takes a part, its `_`, and the term that it takes scope over.
    Land,
    /// Takes the conjuncts, and then the conjunction's meaning.
    Conjoin,
    /// A coordinated argument that distributes. It stands for each conjunct in turn.
    Member,
    /// Takes a `Member`, the conjunct that it stands for, and a term.
    Where,
}

/// One use of a graph's node. A shared modifier may be used once for each conjunct.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Instance {
    pub node: usize,
    number: usize,
}

pub(super) struct Expr<'a> {
    pub head: Head<'a>,
    pub args: SmallVec<[ExprId; 3]>,
    pub instance: Instance,
}

/// The derived target tree. What conjuncts share is in it once.
pub(super) struct DerivedTarget<'a> {
    pub exprs: Vec<Expr<'a>>,
    pub root: ExprId,
}

/// A term, and the parts that rise from it.
#[derive(Clone)]
struct Piece {
    expr: ExprId,
    rising: Vec<usize>,
}

/// How a tree is being used.
#[derive(Clone, Copy)]
struct Using<'p> {
    instance: Instance,
    foot: Option<&'p Piece>,
    /// The tree is used for each conjunct of this node, so its arguments are shared by them.
    shared_by: Option<usize>,
    /// What `_` is in the part being copied.
    body: Option<ExprId>,
    /// What stands for the names that are bound outside the term being copied.
    aliases: &'p [(u32, ExprId)],
}

pub(super) struct Deriver<'a, 's> {
    outline: &'s Outline<'a>,
    choices: &'s mut Choices,
    budget: &'s mut Budget,
    exprs: Vec<Expr<'a>>,
    parts: Vec<Part>,
    /// By node, what a substituted tree gave when it was first used.
    fillers: Vec<Option<Piece>>,
    latest: Instance,
    /// Shared adjuncts that apply to a whole coordination, and so to none of its conjuncts.
    lifted: Vec<usize>,
    /// Conjunctions whose conjuncts are paired, and the place of those that are being derived.
    paired: (Vec<usize>, usize),
    /// A link of a node at which several conjuncts stand, joined.
    merged: Vec<(usize, NodeId, Piece)>,
}

impl Bounded for Deriver<'_, '_> {
    fn budget(&mut self) -> &mut Budget {
        self.budget
    }

    fn tree(&self) -> String {
        self.outline.name(self.latest.node)
    }
}

impl<'a, 's> Deriver<'a, 's> {
    pub fn derive(
        outline: &'s Outline<'a>,
        choices: &'s mut Choices,
        budget: &'s mut Budget,
    ) -> Outcome<DerivedTarget<'a>> {
        let nodes = outline.derivation.nodes.len();
        let mut deriver = Self {
            outline,
            choices,
            budget,
            exprs: Vec::with_capacity(nodes * 16),
            parts: Vec::new(),
            fillers: vec![None; nodes],
            lifted: Vec::new(),
            paired: (Vec::new(), 0),
            merged: Vec::new(),
            latest: Instance { node: outline.root, number: 0 },
        };
        let mut whole = deriver.utterance()?;
        let instance = deriver.instance(outline.root);
        if let Some(start) =
            outline.words.semantics().start.as_ref().filter(|_| outline.is_utterance())
        {
            let using =
                Using { instance, foot: Some(&whole), shared_by: None, body: None, aliases: &[] };
            whole = deriver.copy(start, using)?;
        }
        let root = deriver.land(whole, false, instance)?.expr;
        Ok(DerivedTarget { exprs: deriver.exprs, root })
    }

    fn instance(&mut self, node: usize) -> Instance {
        self.latest = Instance { node, number: self.latest.number + 1 };
        self.latest
    }

    fn add(&mut self, head: Head<'a>, args: SmallVec<[ExprId; 3]>, instance: Instance) -> ExprId {
        self.exprs.push(Expr { head, args, instance });
        self.exprs.len() - 1
    }

    fn hole(&mut self, category: &'a str, instance: Instance) -> Piece {
        Piece { expr: self.add(Head::Hole(category), smallvec![], instance), rising: Vec::new() }
    }

    /// The target of a node, with all that is attached to it.
    fn node(
        &mut self,
        node: usize,
        foot: Option<&Piece>,
        shared_by: Option<usize>,
    ) -> Outcome<Piece> {
        let using =
            Using { instance: self.instance(node), foot, shared_by, body: None, aliases: &[] };
        self.nested(|this| {
            let whole = match this.outline.tree(node) {
                Some((_, target)) => {
                    let first = this.copy(&target.parts[0], using)?;
                    this.add_other_parts(first, using)?
                }
                None => this.coordination(using, &Collapsed::default())?,
            };
            this.release(&whole, node);
            Ok(whole)
        })
    }

    fn add_other_parts(&mut self, mut whole: Piece, using: Using<'_>) -> Outcome<Piece> {
        let target = self.outline.tree(using.instance.node);
        for term in target.into_iter().flat_map(|(_, target)| &target.parts[1..]) {
            let body = self.add(Head::Body, smallvec![], using.instance);
            let mut part = self.copy(term, Using { body: Some(body), ..using })?;
            whole.rising.push(self.add_part(&part, body, using.instance.node));
            whole.rising.append(&mut part.rising);
        }
        Ok(whole)
    }

    fn copy(&mut self, term: &'a TargetTerm, using: Using<'_>) -> Outcome<Piece> {
        self.nested(|this| {
            let (mut args, mut rising) = (SmallVec::new(), Vec::new());
            for argument in &term.args {
                if let Some(deferred) = this.defer(argument, using) {
                    args.push(deferred);
                    continue;
                }
                let mut piece = this.copy(argument, using)?;
                args.push(piece.expr);
                rising.append(&mut piece.rising);
            }
            let node = using.instance.node;
            let known = match term.op {
                Op::Body => using.body,
                Op::Local(name) => using.aliases.iter().find(|it| it.0 == name).map(|it| it.1),
                _ => None,
            };
            let piece = match (&term.op, known, using.foot) {
                (&Op::Site(site), ..) => this.substitute(site, using)?,
                (&Op::Adjoin(link), ..) => {
                    this.adjoin(link, Piece { expr: args[0], rising }, using)?
                }
                (&Op::Scope { optional }, ..) => {
                    this.land(Piece { expr: args[0], rising }, optional, using.instance)?
                }
                (_, Some(expr), _) => Piece { expr, rising },
                (Op::Foot, _, foot) => match (this.outline.feet[node], foot) {
                    (Some(clause), _) => this.argument(clause, using)?,
                    (None, Some(foot)) => foot.clone(),
                    (None, None) => this.hole(&this.outline.node(node).category, using.instance),
                },
                (Op::Word | Op::Lemma | Op::Token | Op::Features, ..) => this.word(term, using)?,
                // JSON has no other way to say that the tree is one guess among several.
                (Op::Text(_), ..)
                    if this.outline.node(node).tree.is_none()
                        && this.outline.words.semantics().kind == TargetKind::Json =>
                {
                    this.hole(&this.outline.node(node).category, using.instance)
                }
                (op, ..) => {
                    Piece { expr: this.add(Head::Written(op), args, using.instance), rising }
                }
            };
            this.spend(piece.rising.len() / 8)?;
            Ok(piece)
        })
    }

    fn word(&mut self, term: &'a TargetTerm, using: Using<'_>) -> Outcome<Piece> {
        let (outline, instance) = (self.outline, using.instance);
        let anchor = outline.node(outline.originals[instance.node]);
        if let Some(category) = outline.unheard_anchor(instance.node) {
            let hole = self.hole(category, instance);
            let is_choice = term.op == Op::Features && outline.is_unfinished_formula();
            return if is_choice { self.with_arguments(hole, using) } else { Ok(hole) };
        }
        let sense = (term.op == Op::Word).then(|| outline.words.sense(anchor, outline.tokens));
        let Piece { expr, rising } = match sense.flatten() {
            Some(sense) => self.copy(sense, Using { aliases: &[], ..using })?,
            None => {
                let expr = self.add(Head::Written(&term.op), smallvec![], instance);
                Piece { expr, rising: Vec::new() }
            }
        };
        Ok(Piece { expr: self.add(Head::Word, smallvec![expr], instance), rising })
    }

    /// A hole, applied to the fillers of its tree. A `case` on the features of an unheard word takes no
    /// branch and becomes their hole, which must then hold what the branches would have.
    fn with_arguments(&mut self, hole: Piece, using: Using<'_>) -> Outcome<Piece> {
        let (mut args, mut rising) = (smallvec![hole.expr], Vec::new());
        for edge in self.outline.children(using.instance.node, Operation::Substitute) {
            let mut filler = self.argument(edge.child, using)?;
            args.push(filler.expr);
            rising.append(&mut filler.rising);
        }
        Ok(Piece { expr: self.add(Head::Written(&Op::Apply), args, using.instance), rising })
    }

    fn substitute(&mut self, site: NodeId, using: Using<'_>) -> Outcome<Piece> {
        let (outline, node) = (self.outline, using.instance.node);
        let Some(filler) = outline.filler(node, site) else {
            let label =
                outline.tree(node).map(|(tree, _)| outline.words.text(tree.node(site).label));
            return Ok(self.hole(label.unwrap_or_default(), using.instance));
        };
        self.argument(filler, using)
    }

    /// An argument is derived once however often it is used, so that it is one referent.
    fn argument(&mut self, filler: usize, using: Using<'_>) -> Outcome<Piece> {
        if let Some(known) = &self.fillers[filler] {
            return Ok(known.clone());
        }
        let piece = self.node(filler, None, None)?;
        if let Some(sharer) = using.shared_by.or(self.outline.sharers[filler]) {
            self.hold(&piece, sharer);
        }
        self.fillers[filler] = Some(piece.clone());
        Ok(piece)
    }

    fn adjoin(&mut self, link: NodeId, mut piece: Piece, using: Using<'_>) -> Outcome<Piece> {
        let (outline, instance) = (self.outline, using.instance);
        let mut adjuncts = outline.adjuncts(instance.node, link);
        adjuncts.retain(|adjunct| !self.lifted.contains(adjunct));
        if let Some((.., joined)) =
            self.merged.iter().find(|it| (it.0, it.1) == (instance.node, link))
        {
            piece = joined.clone();
            adjuncts.retain(|&adjunct| outline.sharers[adjunct].is_some());
        }
        for adjunct in adjuncts {
            piece =
                self.node(adjunct, Some(&piece), using.shared_by.or(outline.sharers[adjunct]))?;
        }
        Ok(match outline.awaited_adjunct(instance.node, link) {
            Some(category) => self.await_adjunct(category, piece, instance),
            None => piece,
        })
    }

    fn await_adjunct(&mut self, category: &'a str, piece: Piece, instance: Instance) -> Piece {
        let hole = self.hole(category, instance).expr;
        Piece { expr: self.add(Head::Awaiting, smallvec![hole, piece.expr], instance), ..piece }
    }
}
