//! A trie of characters, for finding the known strings that start at a place in a line.

use smallvec::SmallVec;

#[derive(Clone, Debug)]
struct Node<T> {
    /// Sorted by character.
    children: SmallVec<[(char, u32); 1]>,
    values: SmallVec<[T; 1]>,
}

impl<T> Default for Node<T> {
    fn default() -> Self {
        Self { children: SmallVec::new(), values: SmallVec::new() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Trie<T>(Vec<Node<T>>);

impl<T> Default for Trie<T> {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl<T> Trie<T> {
    pub const ROOT: u32 = 0;

    /// The values of a key, which is added if it is new.
    pub fn entry(&mut self, key: impl IntoIterator<Item = char>) -> &mut SmallVec<[T; 1]> {
        let mut node = 0;
        for character in key {
            let next = self.0.len();
            let children = &mut self.0[node].children;
            node = match children.binary_search_by_key(&character, |child| child.0) {
                Ok(at) => children[at].1 as usize,
                Err(at) => {
                    children.insert(at, (character, next as u32));
                    self.0.push(Node::default());
                    next
                }
            };
        }
        &mut self.0[node].values
    }

    pub fn step(&self, node: u32, character: char) -> Option<u32> {
        let children = &self.0[node as usize].children;
        children.binary_search_by_key(&character, |child| child.0).ok().map(|at| children[at].1)
    }

    pub fn values(&self, node: u32) -> &[T] {
        &self.0[node as usize].values
    }

    /// Each key that starts `text`, shortest first: its length and its values.
    pub fn prefixes<'a>(&'a self, text: &'a [char]) -> impl Iterator<Item = (usize, &'a [T])> {
        let nodes = text.iter().scan(Self::ROOT, |node, &character| {
            *node = self.step(*node, character)?;
            Some(*node)
        });
        (1..).zip(nodes.map(|node| self.values(node))).filter(|found| !found.1.is_empty())
    }

    /// The node that `text` leads to, if some key starts with it.
    pub fn find(&self, text: &[char]) -> Option<u32> {
        text.iter().try_fold(Self::ROOT, |node, &character| self.step(node, character))
    }

    /// What follows a node in each key that has a wanted value.
    pub fn endings(&self, node: u32, wanted: impl Fn(&T) -> bool) -> Vec<String> {
        let (mut endings, mut waiting) = (Vec::new(), vec![(node, String::new())]);
        while let Some((node, text)) = waiting.pop() {
            let Node { children, values } = &self.0[node as usize];
            waiting.extend(children.iter().map(|&(next, child)| (child, format!("{text}{next}"))));
            if values.iter().any(&wanted) {
                endings.push(text);
            }
        }
        endings
    }
}
