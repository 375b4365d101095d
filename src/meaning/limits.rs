//! Bounds on the work of interpreting, and what can go wrong.

/// Calls inside calls, whatever the limits, so that the stack stays small.
const MAX_NESTING: usize = 20_000;

/// Bounds on what one derivation's meaning may cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// Steps to build and reduce one reading.
    pub steps: usize,
    /// Terms inside terms in a meaning.
    pub depth: usize,
    /// Orders of scope tried for one derivation.
    pub readings: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 200_000, depth: 500, readings: 120 }
    }
}

/// Why a derivation has no meaning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeaningError {
    /// Reduction was stopped, after [`Limits::steps`] or too many calls inside calls.
    #[error("the meaning was not reduced in {steps} steps; a term may loop in tree `{tree}`")]
    #[non_exhaustive]
    Unfinished {
        /// How many steps were taken.
        steps: usize,
        /// The tree whose target was being reduced.
        tree: String,
    },
    /// The meaning is deeper than [`Limits::depth`], given here.
    #[error("the meaning nests more than {0} deep")]
    TooDeep(usize),
    /// A term has the wrong type for its place.
    #[error("in the target of tree `{tree}`: {message}")]
    #[non_exhaustive]
    Mismatch {
        /// The tree whose target was being reduced.
        tree: String,
        /// What was wrong.
        message: String,
    },
    /// The grammar says that this is not to be acted on, and why.
    #[error("{0}")]
    Refused(String),
    /// The derivation does not come from this grammar and these tokens.
    #[error("the derivation does not come from this grammar and these tokens")]
    ForeignDerivation,
}

/// The error is boxed so that a result fits in registers.
pub(super) type Outcome<T> = Result<T, Box<MeaningError>>;

/// What is left of the limits.
pub(super) struct Budget {
    pub limits: Limits,
    steps: usize,
    nesting: usize,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, steps: 0, nesting: 0 }
    }
}

/// A stage of interpretation.
pub(super) trait Bounded: Sized {
    fn budget(&mut self) -> &mut Budget;

    /// The name of the tree being worked on.
    fn tree(&self) -> String;

    fn spend(&mut self, steps: usize) -> Outcome<()> {
        let budget = self.budget();
        budget.steps = budget.steps.saturating_add(steps);
        if budget.steps <= budget.limits.steps && budget.nesting <= MAX_NESTING {
            return Ok(());
        }
        Err(self.unfinished())
    }

    #[cold]
    fn unfinished(&mut self) -> Box<MeaningError> {
        let steps = self.budget().steps.min(self.budget().limits.steps);
        MeaningError::Unfinished { steps, tree: self.tree() }.into()
    }

    /// Every recursive call goes through here.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.spend(1)?;
        self.budget().nesting += 1;
        // A few calls fit in the room that is asked for.
        let outcome = match self.budget().nesting % 4 {
            1 => stacker::maybe_grow(64 << 10, 1 << 20, || work(self)),
            _ => work(self),
        };
        self.budget().nesting -= 1;
        outcome
    }

    fn mismatch<T>(&self, message: impl Into<String>) -> Outcome<T> {
        Err(MeaningError::Mismatch { tree: self.tree(), message: message.into() }.into())
    }
}
