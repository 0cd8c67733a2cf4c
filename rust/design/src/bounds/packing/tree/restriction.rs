//! What a child adds to its parent's scope.

use linkwright_paths::Routes;

use crate::Shared;
use crate::bounds::packing::{Choice, OptionRange, Scope};
use crate::model::network::link_of;

pub(super) enum Restriction {
    None,
    Options { link: usize, range: OptionRange },
    Avoid { transport: usize, hops: Vec<u32> },
    Settle { transport: usize, routes: Routes },
}

impl Restriction {
    pub fn apply(&self, parent: &Scope) -> Scope {
        let mut scope = parent.clone();
        match self {
            Self::None => {}
            Self::Options { link, range } => {
                scope.options[*link] = *range;
                if range.highest == 0 {
                    scope.choices.iter_mut().for_each(|choice| avoid(choice, |hop| link_of(hop) == *link));
                }
            }
            Self::Avoid { transport, hops } => {
                avoid(&mut scope.choices[*transport], |hop| hops.contains(&hop))
            }
            Self::Settle { transport, routes } => {
                scope.choices[*transport] = Choice::Settled(Shared::new(routes.clone()))
            }
        }
        scope
    }
}

/// The part of a scope in which every link keeps to its range, unless that is empty.
pub(super) fn with_options(mut scope: Scope, ranges: &[OptionRange]) -> Option<Scope> {
    for (own, range) in scope.options.iter_mut().zip(ranges) {
        *own = OptionRange { lowest: own.lowest.max(range.lowest), highest: own.highest.min(range.highest) };
        if own.lowest > own.highest {
            return None;
        }
    }
    let Scope { choices, options, .. } = &mut scope;
    choices.iter_mut().for_each(|choice| avoid(choice, |hop| options[link_of(hop)].highest == 0));
    Some(scope)
}

/// A settled route needs nothing here: the relaxation refuses one that uses a closed link.
fn avoid(choice: &mut Choice, banned: impl Fn(u32) -> bool) {
    if let Choice::Open(corridor) = choice
        && corridor.arcs().iter().any(|arc| banned(arc.id))
    {
        *choice = Choice::within(corridor.retaining(|_, arc| !banned(arc.id)));
    }
}
