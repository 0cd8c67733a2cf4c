//! Local search on the nodes of a Steiner tree. Given its nodes, the best tree is a minimum spanning one.

use super::settings::SETTINGS;
use crate::Problem;
use crate::model::partition::Partition;

pub(super) struct SteinerTree {
    pub cost: f64,
    pub links: Vec<usize>,
}

struct Spanner<'a> {
    problem: &'a Problem,
    by_cost: Vec<usize>,
    terminals: &'a [u32],
    is_terminal: Vec<bool>,
}

/// Adds and drops single nodes for as long as that gives a cheaper tree on the terminals.
pub(super) fn best_tree_near(
    problem: &Problem,
    terminals: &[u32],
    mut inside: Vec<bool>,
) -> Option<SteinerTree> {
    let mut by_cost: Vec<usize> = (0..problem.link_count()).collect();
    by_cost.sort_by(|&one, &other| problem.opening_cost(one).total_cmp(&problem.opening_cost(other)));
    let mut is_terminal = vec![false; inside.len()];
    terminals.iter().for_each(|&terminal| is_terminal[terminal as usize] = true);
    let spanner = Spanner { problem, by_cost, terminals, is_terminal };
    let (graph, mut best) = (problem.graph(false), spanner.span(&inside)?);
    let (mut scans, mut unchanged) = (0, 0);
    for node in (0..inside.len()).cycle() {
        unchanged += 1;
        if unchanged > inside.len() || scans > SETTINGS.max_scans {
            break;
        }
        let neighbours =
            graph.entering(node as u32).iter().filter(|(tail, _)| inside[*tail as usize]).count();
        if spanner.is_terminal[node] || neighbours < 2 {
            continue;
        }
        inside[node] = !inside[node];
        scans += (problem.link_count() + inside.len()) as u64;
        match spanner.span(&inside).filter(|tree| tree.cost < best.cost) {
            Some(tree) => (best, unchanged) = (tree, 0),
            None => inside[node] = !inside[node],
        }
    }
    problem.count_work(scans);
    Some(best)
}

impl Spanner<'_> {
    /// Kruskal's algorithm on the nodes inside, less the branches that lead to no terminal.
    fn span(&self, inside: &[bool]) -> Option<SteinerTree> {
        let ends =
            |link: usize| [self.problem.network.links[link].source, self.problem.network.links[link].target];
        let mut partition = Partition::new(inside.len());
        let joins = |&link: &usize| {
            ends(link).iter().all(|&end| inside[end as usize]) && partition.join(ends(link)[0], ends(link)[1])
        };
        let mut links: Vec<usize> = self.by_cost.iter().copied().filter(joins).collect();
        let root = partition.find(self.terminals[0]);
        if self.terminals.iter().any(|&terminal| partition.find(terminal) != root) {
            return None;
        }
        let mut degree = vec![0; inside.len()];
        links.iter().flat_map(|&link| ends(link)).for_each(|end| degree[end as usize] += 1);
        let mut before = usize::MAX;
        while links.len() < before {
            before = links.len();
            links.retain(|&link| {
                let dangles = ends(link)
                    .iter()
                    .any(|&end| degree[end as usize] == 1 && !self.is_terminal[end as usize]);
                ends(link).iter().for_each(|&end| degree[end as usize] -= u32::from(dangles));
                !dangles
            });
        }
        Some(SteinerTree { cost: links.iter().map(|&link| self.problem.opening_cost(link)).sum(), links })
    }
}
