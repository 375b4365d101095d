//! Lets interpretation steer the parse, as section 6.4 of Schabes and Shieber suggests.

use super::{Stream, StreamError};
use crate::chart::{Link, Steering, link};

/// An edge between two elementary trees, each named by the first token of its anchors or, if it
/// has none, of its fixed words.
///
/// An edge to a conjunction counts for each conjunct, and a gapped copy counts as its original.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Attachment {
    /// The token of the tree that is attached to.
    pub parent: usize,
    /// The token of the tree that substitutes or adjoins.
    pub child: usize,
}

impl Attachment {
    /// The attachment of the tree of `child` to that of `parent`.
    pub fn new(parent: usize, child: usize) -> Self {
        Self { parent, child }
    }
}

impl Stream {
    /// From now on no derivation joins these two trees, whichever is the parent. The constraint
    /// ends with the utterance, or when one of its tokens is revoked.
    pub fn reject(&mut self, attachment: Attachment) -> Result<(), StreamError> {
        self.constrain(attachment, |steering| &mut steering.rejected)
    }

    /// From now on every derivation joins these two trees. See [`reject`](Self::reject).
    pub fn require(&mut self, attachment: Attachment) -> Result<(), StreamError> {
        self.constrain(attachment, |steering| &mut steering.required)
    }

    /// Has `allows` judge each attachment once, when the parser first considers it, in this
    /// utterance and later ones. It is also given the tokens so far. What it refuses is rejected.
    pub fn steer(
        &mut self,
        mut allows: impl FnMut(Attachment, &[String]) -> bool + Send + 'static,
    ) {
        let judge = move |parent, child, tokens: &[String]| {
            allows(Attachment::new(parent as usize, child as usize), tokens)
        };
        self.charts.workspace.steering.judge = Some(Box::new(judge));
        self.read_again();
    }

    fn constrain(
        &mut self,
        Attachment { parent, child }: Attachment,
        list: impl Fn(&mut Steering) -> &mut Vec<Link>,
    ) -> Result<(), StreamError> {
        let (held, most) = (self.tokens.len(), self.parser.options().limits.tokens);
        if parent.max(child) >= held {
            return Err(StreamError::NoSuchToken { token: parent.max(child), held });
        }
        let (links, link) =
            (list(&mut self.charts.workspace.steering), link(parent as u32, child as u32));
        if !links.contains(&link) {
            (links.len() < most)
                .then(|| links.push(link))
                .ok_or(StreamError::TooManyConstraints(most))?;
            self.read_again();
        }
        Ok(())
    }
}
