//! What a child adds to its parent's domains.

use linkwright_paths::Routes;

use crate::Shared;
use crate::bounds::packing::{Domains, OptionRange, RouteDomain};
use crate::model::network::link_of;

pub(super) enum Restriction {
    None,
    Options { link: usize, range: OptionRange },
    Avoid { transport: usize, hops: Vec<u32> },
    Settle { transport: usize, routes: Routes },
}

impl Restriction {
    pub fn apply(&self, parent: &Domains) -> Domains {
        let mut domains = parent.clone();
        match self {
            Self::None => {}
            Self::Options { link, range } => {
                domains.options[*link] = *range;
                if range.highest == 0 {
                    domains.routes.iter_mut().for_each(|domain| avoid(domain, |hop| link_of(hop) == *link));
                }
            }
            Self::Avoid { transport, hops } => {
                avoid(&mut domains.routes[*transport], |hop| hops.contains(&hop))
            }
            Self::Settle { transport, routes } => {
                domains.routes[*transport] = RouteDomain::Settled(Shared::new(routes.clone()))
            }
        }
        domains
    }
}

/// The part of some domains in which every link keeps to its range, unless that is empty.
pub(super) fn with_options(mut domains: Domains, ranges: &[OptionRange]) -> Option<Domains> {
    for (kept, range) in domains.options.iter_mut().zip(ranges) {
        *kept =
            OptionRange { lowest: kept.lowest.max(range.lowest), highest: kept.highest.min(range.highest) };
        if kept.lowest > kept.highest {
            return None;
        }
    }
    let Domains { routes, options, .. } = &mut domains;
    routes.iter_mut().for_each(|domain| avoid(domain, |hop| options[link_of(hop)].highest == 0));
    Some(domains)
}

/// A settled route needs nothing here: the relaxation refuses one that uses a closed link.
fn avoid(domain: &mut RouteDomain, banned: impl Fn(u32) -> bool) {
    if let RouteDomain::Open(corridor) = domain
        && corridor.arcs().iter().any(|arc| banned(arc.id))
    {
        *domain = RouteDomain::within(corridor.retaining(|_, arc| !banned(arc.id)));
    }
}
