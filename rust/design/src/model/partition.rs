//! Disjoint sets of nodes.

pub(crate) struct Partition {
    leader: Vec<u32>,
}

impl Partition {
    pub fn new(count: usize) -> Self {
        Self { leader: (0..count as u32).collect() }
    }

    pub fn find(&mut self, mut node: u32) -> u32 {
        while self.leader[node as usize] != node {
            self.leader[node as usize] = self.leader[self.leader[node as usize] as usize];
            node = self.leader[node as usize];
        }
        node
    }

    /// Returns whether the two were apart.
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        self.leader[one as usize] = other;
        one != other
    }
}
