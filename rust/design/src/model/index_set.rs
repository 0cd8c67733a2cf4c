//! A set of numbers, such as links, that is cheap to change and to draw from, however many others there are.

pub(crate) struct IndexSet {
    pub members: Vec<usize>,
    /// Of each member.
    places: Vec<u32>,
}

impl IndexSet {
    pub fn new(count: usize) -> Self {
        Self { members: Vec::new(), places: vec![0; count] }
    }

    /// The index must be in the other state.
    #[inline]
    pub fn toggle(&mut self, index: usize, is_member: bool) {
        if is_member {
            self.places[index] = self.members.len() as u32;
            self.members.push(index);
        } else {
            let place = self.places[index];
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).into_iter().for_each(|&moved| self.places[moved] = place);
        }
    }
}
