//! The routes on each channel. Adding or removing one takes the same time however many there are.

/// One of the one or two routes of a transport.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::search) struct RouteId(u32);

impl RouteId {
    /// `side` is 1 for the second route of a protected transport, and else 0.
    #[inline]
    pub fn new(transport: usize, side: usize) -> Self {
        Self((2 * transport + side) as u32)
    }

    #[inline]
    pub fn transport(self) -> usize {
        self.0 as usize / 2
    }

    #[inline]
    pub fn side(self) -> usize {
        self.0 as usize % 2
    }

    /// The transport's other route, which has no hops unless the transport is protected.
    #[inline]
    pub fn partner(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
pub(in crate::search) struct User {
    pub route: RouteId,
    /// The index of the route's hop on this channel.
    pub step: u32,
}

pub(in crate::search) struct Users {
    by_channel: Vec<Vec<User>>,
    /// For each route and step, where it stands among its channel's users.
    places: Vec<Vec<u32>>,
}

impl Users {
    pub(super) fn new(channels: usize, transports: usize) -> Self {
        Self { by_channel: vec![Vec::new(); channels], places: vec![Vec::new(); 2 * transports] }
    }

    #[inline]
    pub fn on(&self, channel: usize) -> &[User] {
        &self.by_channel[channel]
    }

    /// The steps of a route are added in order.
    #[inline]
    pub(super) fn add(&mut self, channel: usize, user: User) {
        let places = &mut self.places[user.route.0 as usize];
        places.truncate(user.step as usize);
        places.push(self.by_channel[channel].len() as u32);
        self.by_channel[channel].push(user);
    }

    #[inline]
    pub(super) fn remove(&mut self, channel: usize, user: User) {
        let place = self.places[user.route.0 as usize][user.step as usize];
        self.by_channel[channel].swap_remove(place as usize);
        if let Some(moved) = self.by_channel[channel].get(place as usize) {
            self.places[moved.route.0 as usize][moved.step as usize] = place;
        }
    }
}
