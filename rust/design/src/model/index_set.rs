//! A set of numbers, such as links, that is cheap to change and to draw from, however many others there are.

use linkwright_paths::NONE;

#[derive(Default)]
pub(crate) struct IndexSet {
    pub members: Vec<usize>,
    /// Of each member, and `NONE` for the others.
    places: Vec<u32>,
}

impl IndexSet {
    pub fn new(count: usize) -> Self {
        Self { members: Vec::new(), places: vec![NONE; count] }
    }

    #[inline]
    pub fn set(&mut self, index: usize, is_member: bool) {
        let place = self.places[index];
        if is_member && place == NONE {
            self.places[index] = self.members.len() as u32;
            self.members.push(index);
        } else if !is_member && place != NONE {
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).into_iter().for_each(|&moved| self.places[moved] = place);
            self.places[index] = NONE;
        }
    }

    pub fn clear(&mut self) {
        self.members.drain(..).for_each(|member| self.places[member] = NONE);
    }
}
