//! One action for each item in "add milk and eggs to my list".

use std::rc::Rc;

use super::clause::Conjunct;
use super::reading::{Judge, Refusal};
use super::{ITEM, LinkKind};

impl Judge<'_> {
    /// The conjunct itself, or one for each of its items. A defined phrase has no links inside.
    pub(super) fn split_items(&self, conjunct: Conjunct) -> Result<Vec<Conjunct>, Refusal> {
        let Some(text) =
            conjunct.action.free_texts().find(|it| it.slot == ITEM).map(|it| it.span.clone())
        else {
            return Ok(vec![conjunct]);
        };
        let inside = |link: &&super::phrases::Link| {
            text.start < link.span.start && link.span.end < text.end && !link.is_affix
        };
        let links: Vec<_> = self.phrases.links.iter().filter(inside).collect();
        match links.iter().map(|link| link.kind).max() {
            Some(LinkKind::Or) => return Err(Refusal::Or),
            Some(LinkKind::And) => {}
            _ => return Ok(vec![conjunct]),
        }
        let utterance = &self.recogniser.utterance;
        let starts = [text.start].into_iter().chain(links.iter().map(|link| link.span.end));
        let ends = links.iter().map(|link| link.span.start).chain([text.end]);
        let one = |(start, end): (usize, usize)| {
            let span = start + usize::from(utterance.typed[start] == ' ')
                ..end - usize::from(utterance.typed[end - 1] == ' ');
            let mut action = (*conjunct.action).clone();
            action.slots[ITEM] = utterance.spell(&span.clone().collect::<Vec<_>>()).into();
            action
                .spoken
                .iter_mut()
                .filter(|it| it.slot == ITEM)
                .for_each(|it| it.span = span.clone());
            let mut stretches = Vec::new();
            for stretch in &conjunct.stretches {
                match stretch.contains(&text.start) {
                    true => stretches.extend([
                        stretch.start..text.start,
                        span.clone(),
                        text.end.min(stretch.end)..stretch.end,
                    ]),
                    false => stretches.push(stretch.clone()),
                }
            }
            Conjunct { action: Rc::new(action), stretches, ..conjunct.clone() }
        };
        Ok(starts.zip(ends).map(one).collect())
    }
}
