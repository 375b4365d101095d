//! Attachments that a client has rejected or required.

use std::collections::HashMap;

/// Says whether the tree of one token may have that of another attached, given the tokens so far.
pub(crate) type Judge = Box<dyn FnMut(u32, u32, &[String]) -> bool + Send>;

/// Two tokens, the lower first. Which of their trees is the parent makes no difference.
pub(crate) type Link = [u32; 2];

#[derive(Default)]
pub(crate) struct Steering {
    pub rejected: Vec<Link>,
    pub required: Vec<Link>,
    pub judge: Option<Judge>,
    /// Edges are to list their attachments.
    pub recording: bool,
    verdicts: HashMap<(u32, u32), bool>,
    tokens: Vec<String>,
    /// The token at this index is only being tried, so nothing that was said applies to it.
    pub trying: Option<u32>,
}

pub(crate) fn link(a: u32, b: u32) -> Link {
    [a.min(b), a.max(b)]
}

impl Steering {
    pub fn push(&mut self, token: &str) {
        self.tokens.extend(self.judge.is_some().then(|| token.to_owned()));
    }

    /// Forgets the verdicts on later tokens.
    pub fn truncate(&mut self, len: usize) {
        self.tokens.truncate(len);
        self.verdicts.retain(|&(parent, child), _| (parent.max(child) as usize) < len);
    }

    /// Drops the constraints that name later tokens, and says if there were any.
    pub fn release(&mut self, len: usize) -> bool {
        let before = self.rejected.len() + self.required.len();
        [&mut self.rejected, &mut self.required]
            .into_iter()
            .for_each(|links| links.retain(|link| (link[1] as usize) < len));
        self.rejected.len() + self.required.len() < before
    }

    pub fn is_idle(&self) -> bool {
        self.rejected.is_empty()
            && self.required.is_empty()
            && self.judge.is_none()
            && !self.recording
    }

    pub fn watches(&self, token: u32) -> bool {
        self.trying != Some(token)
            && (self.judge.is_some()
                || self.rejected.iter().chain(&self.required).any(|link| link.contains(&token)))
    }

    pub fn allows(&mut self, parent: u32, child: u32) -> bool {
        let Self { rejected, judge, verdicts, tokens, .. } = self;
        !rejected.contains(&link(parent, child))
            && judge.as_mut().is_none_or(|judge| {
                *verdicts.entry((parent, child)).or_insert_with(|| judge(parent, child, tokens))
            })
    }

    /// The required links among the first `len` tokens.
    pub fn due(&self, len: u32) -> impl Iterator<Item = &Link> {
        self.required.iter().filter(move |link| link[1] < self.trying.unwrap_or(len))
    }
}
