//! A set of links that is cheap to change and to draw from, however many others are on offer.

pub(super) struct LinkSet {
    pub members: Vec<usize>,
    /// Of each member.
    places: Vec<u32>,
}

impl LinkSet {
    pub fn new(link_count: usize) -> Self {
        Self { members: Vec::new(), places: vec![0; link_count] }
    }

    /// The link must be in the other state.
    #[inline]
    pub fn toggle(&mut self, link: usize, is_member: bool) {
        if is_member {
            self.places[link] = self.members.len() as u32;
            self.members.push(link);
        } else {
            let place = self.places[link];
            self.members.swap_remove(place as usize);
            self.members.get(place as usize).into_iter().for_each(|&moved| self.places[moved] = place);
        }
    }
}
