//! Where a workspace has its panels.

use egui_dock::{DockState, Node, NodeIndex, Surface};
use ron::value::RawValue;
use serde::{Deserialize, Deserializer, Serialize};

use super::panes::{Pane, Workspace};
use super::registry;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Layout {
    pub(super) dock: DockState<Pane>,
    /// The titles of the outliner's sections that are folded.
    #[serde(deserialize_with = "read_titles")]
    pub(super) folded: Vec<String>,
}

/// Release 1 wrote the titles without quotes.
fn read_titles<'de, D: Deserializer<'de>>(reader: D) -> Result<Vec<String>, D::Error> {
    let titles = Vec::<Box<RawValue>>::deserialize(reader)?;
    Ok(titles.iter().map(|title| title.get_ron().trim().trim_matches('"').into()).collect())
}

/// The viewport's share of the height, over a panel.
const OVER_A_PANEL: f32 = 0.72;

impl Layout {
    pub(super) fn of(workspace: Workspace) -> Self {
        let mut dock = DockState::new(vec![Pane::Viewport]);
        let tree = dock.main_surface_mut();
        let [rest, _] = tree.split_right(
            NodeIndex::root(),
            0.75,
            vec![Pane::Inspector, Pane::Budget, Pane::History],
        );
        let [middle, _] = tree.split_left(rest, 0.21, vec![Pane::Outliner]);

        if matches!(workspace, Workspace::Materials | Workspace::Models) {
            tree.split_below(middle, OVER_A_PANEL, vec![Pane::Assets]);
        }
        let sections = registry::sections().map(|(_, section)| section);
        let folded = sections.filter(|section| section.folded_in.contains(&workspace));
        Self { dock, folded: folded.map(|section| section.title.into()).collect() }
    }

    /// Whether it can be shown, as one that was read from a file may not be.
    pub(super) fn is_sound(&self) -> bool {
        let Some(main) = self.dock.iter_surfaces().next().and_then(|main| main.node_tree()) else {
            return false;
        };
        let trees = self.dock.iter_surfaces().filter_map(|surface| surface.node_tree());
        let is_whole = |tree: &egui_dock::Tree<Pane>| {
            let is_there =
                |index: usize| tree.iter().nth(index).is_some_and(|node| !node.is_empty());
            tree.iter().enumerate().all(|(index, node)| match node {
                Node::Empty => true,
                _ if index > 0 && !tree[NodeIndex((index - 1) / 2)].is_parent() => false,
                Node::Leaf(leaf) => leaf.active.0 < leaf.tabs.len(),
                Node::Vertical(split) | Node::Horizontal(split) => {
                    (0.0..=1.0).contains(&split.fraction)
                        && is_there(2 * index + 1)
                        && is_there(2 * index + 2)
                }
            })
        };
        main.find_tab(&Pane::Viewport).is_some() && trees.into_iter().all(is_whole)
    }

    /// Has the floating panels of a layout that was read open where they were. `frame` is around each.
    pub(super) fn restore_windows(&mut self, frame: egui::epaint::MarginF32) {
        for surface in self.dock.iter_surfaces_mut() {
            if let Surface::Window(tree, window) = surface
                && let Some(rect) =
                    tree.root_node().and_then(Node::rect).filter(|rect| rect.is_finite())
            {
                window.set_position((rect + frame).min).set_size((rect + frame).size());
            }
        }
    }

    /// Whether it is open, and not behind another tab.
    pub(super) fn shows(&self, pane: Pane) -> bool {
        self.dock.iter_leaves().any(|(_, leaf)| leaf.tabs.get(leaf.active.0) == Some(&pane))
    }

    /// Brings it to the front. One that is closed opens beside its like, or else at a side of the viewport.
    pub(super) fn open(&mut self, pane: Pane) {
        use Pane::*;
        let neighbours: &[Pane] = match pane {
            Inspector | Budget | History => &[Inspector, Budget, History],
            Assets | Problems | Messages => &[Assets, Problems, Messages],
            Outliner | Viewport => &[],
        };
        if let Some(path) = self.dock.find_tab(&pane) {
            _ = self.dock.set_active_tab(path);
            return;
        }
        let tree = self.dock.main_surface_mut();
        let beside = neighbours.iter().find_map(|neighbour| tree.find_tab(neighbour));
        match (beside, tree.find_tab(&Viewport), pane) {
            (Some((node, _)), ..) => tree[node].append_tab(pane),
            (_, _, Outliner) => _ = tree.split_left(NodeIndex::root(), 0.16, vec![pane]),
            (_, _, Inspector | Budget | History) => {
                _ = tree.split_right(NodeIndex::root(), 0.75, vec![pane]);
            }
            (_, Some((node, _)), _) => _ = tree.split_below(node, OVER_A_PANEL, vec![pane]),
            (None, None, _) => tree.push_to_first_leaf(pane),
        }
    }

    pub(super) fn toggle(&mut self, pane: Pane) {
        match self.dock.find_tab(&pane) {
            Some(path) if self.shows(pane) => _ = self.dock.remove_tab(path),
            Some(_) | None => self.open(pane),
        }
    }
}
