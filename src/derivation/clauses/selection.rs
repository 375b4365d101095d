//! What is left of a derived tree once some coordinations keep one conjunct each.

use super::structure::Structure;

pub(super) struct Selection<'s, 'a> {
    structure: &'s Structure<'a>,
    /// Joints, each with the index of the conjunct that it keeps.
    pub choices: Vec<(usize, usize)>,
    /// By branch that is kept: the one that it now hangs under. Shared words hang under their gap.
    parents: Vec<Option<usize>>,
    is_kept: Vec<bool>,
}

impl<'s, 'a> Selection<'s, 'a> {
    pub fn new(structure: &'s Structure<'a>, choices: Vec<(usize, usize)>) -> Self {
        let count = structure.branches.len();
        let mut selection =
            Self { structure, choices, parents: vec![None; count], is_kept: vec![false; count] };
        let mut gaps = if count == 0 { Vec::new() } else { selection.keep(0) };
        // Words that several kept gaps share are said once: in the first gap if they were spoken
        // before it, and otherwise in the last.
        while !gaps.is_empty() {
            gaps.sort_by_key(|&(gap, holder)| if holder < gap { gap } else { usize::MAX - gap });
            for (gap, holder) in std::mem::take(&mut gaps) {
                if !selection.is_kept[holder] {
                    selection.parents[holder] = Some(gap);
                    gaps.extend(selection.keep(holder));
                }
            }
        }
        selection
    }

    /// Keeps a subtree, and gives its gaps with their holders.
    fn keep(&mut self, root: usize) -> Vec<(usize, usize)> {
        let (mut gaps, mut todo) = (Vec::new(), vec![root]);
        while let Some(branch) = todo.pop() {
            self.is_kept[branch] = true;
            if let Some(holder) = self.structure.branches[branch].holder {
                gaps.push((branch, holder));
                continue;
            }
            for &child in self.children(branch) {
                if !self.is_kept[child] {
                    self.parents[child] = Some(branch);
                    todo.push(child);
                }
            }
        }
        gaps
    }

    fn children(&self, branch: usize) -> &'s [usize] {
        let branch = &self.structure.branches[branch];
        match self.choices.iter().find(|choice| Some(choice.0) == branch.joint) {
            Some(&(joint, index)) => &self.structure.joints[joint].conjuncts[index..=index],
            None => branch.holder.as_ref().map_or(&branch.children, std::slice::from_ref),
        }
    }

    /// The branches that are kept, in pre-order.
    pub fn branches(&self) -> Vec<usize> {
        self.walk(None)
    }

    /// Those that are not under this one.
    pub fn outside(&self, branch: usize) -> Vec<usize> {
        self.walk(Some(branch))
    }

    fn walk(&self, but: Option<usize>) -> Vec<usize> {
        let (mut found, mut todo) = (Vec::new(), Vec::from_iter(self.is_kept.first().map(|_| 0)));
        while let Some(branch) = todo.pop() {
            if Some(branch) != but {
                found.push(branch);
                let children = self.children(branch).iter().rev();
                todo.extend(children.filter(|&&child| self.parents[child] == Some(branch)));
            }
        }
        found
    }

    /// The labels of the phrases above a branch, from the nearest.
    pub fn labels_above(&self, branch: usize) -> impl Iterator<Item = &'a str> {
        let above = std::iter::successors(self.parents[branch], |&at| self.parents[at]);
        let phrases = above.map(|at| &self.structure.branches[at]).filter(|it| it.holder.is_none());
        phrases.map(|phrase| phrase.label)
    }

    pub fn is_split(&self, joint: usize) -> bool {
        self.choices.iter().any(|choice| choice.0 == joint)
    }

    pub fn is_in_a_gap(&self, branch: usize) -> bool {
        let mut above = std::iter::successors(self.parents[branch], |&at| self.parents[at]);
        above.any(|at| self.structure.branches[at].holder.is_some())
    }

    /// Whether words have moved into a gap.
    pub fn fills_a_gap(&self) -> bool {
        self.parents
            .iter()
            .flatten()
            .any(|&parent| self.structure.branches[parent].holder.is_some())
    }
}
