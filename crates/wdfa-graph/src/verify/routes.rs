//! Comparing the paths, walks and stable sequences of a stored GFA graph with the input's.

use super::difference::Difference;
use crate::damage::Damage;
use crate::side::Side;
use crate::stored::routes::{NAMES, NamedRoute, STEPS};

/// Checks that two lists have the same routes, in any order. `in_input` gives the input's number of a stored side.
pub(super) fn check_in_any_order<'a>(
    mut stored: Vec<NamedRoute<'a>>,
    mut input: Vec<NamedRoute<'a>>,
    in_input: impl Fn(Side) -> Side,
) -> Result<(), Difference> {
    let head = |route: &NamedRoute<'a>| (route.name, route.start);
    let steps_in_input = |route: &NamedRoute<'a>| route.steps.iter().copied().map(&in_input);
    stored.sort_by(|a, b| {
        head(a).cmp(&head(b)).then_with(|| steps_in_input(a).cmp(steps_in_input(b)))
    });
    input.sort_by_key(|route| (head(route), route.steps));

    let (mut stored, mut input) = (stored.iter(), input.iter());
    loop {
        // Both lists are sorted, so of two different routes the lesser is missing from the other list.
        match (stored.next(), input.next()) {
            (None, None) => return Ok(()),
            (Some(stored), Some(input)) if head(stored) == head(input) => {
                if !steps_in_input(stored).eq(input.steps.iter().copied()) {
                    return Err(other_steps(stored));
                }
            }
            (Some(stored), Some(input)) if head(input) < head(stored) => {
                return Err(lacking(input));
            }
            (None, Some(input)) => return Err(lacking(input)),
            (Some(stored), _) => return Err(surplus(stored)),
        }
    }
}

/// Checks that the stored routes start with the `paths` of a kept file, and tells whether stable sequences follow
/// those. `copied_side` gives the stored side that a step of the file is a copy of.
pub(super) fn check_kept_paths<'a>(
    mut stored: impl Iterator<Item = NamedRoute<'a>>,
    paths: impl Iterator<Item = NamedRoute<'a>>,
    copied_side: impl Fn(Side) -> Option<Side>,
) -> Result<bool, Difference> {
    for path in paths {
        let route = stored.next().filter(|route| is_kept_as(route, path.name));
        let route = route.ok_or_else(|| lacking(&path))?;
        let copied_sides = path.steps.iter().copied().map(&copied_side);
        if !copied_sides.eq(route.steps.iter().copied().map(Some)) {
            return Err(other_steps(&route));
        }
    }
    let mut has_stable_sequences = false;
    for route in stored {
        // Each segment of a stable sequence is a route of its own, and only a W line's name has tabs.
        let may_be_stable = route.steps.len() == 1 && !route.name.contains('\t');
        if !may_be_stable {
            return Err(surplus(&route));
        }
        has_stable_sequences = true;
    }
    Ok(has_stable_sequences)
}

/// Whether a kept file may have `route` under this name. Released kept files also spell a start as `name:START`.
fn is_kept_as(route: &NamedRoute<'_>, kept_name: &str) -> bool {
    let with_colon = || format!("{}:{}", wdfa_io::path_name(route.name), route.start);
    kept_name == route.name_as_path() || (route.start > 0 && kept_name == with_colon())
}

fn lacking(route: &NamedRoute<'_>) -> Difference {
    other_routes(format!("only the input has {}", quoted(route)))
}

fn surplus(route: &NamedRoute<'_>) -> Difference {
    other_routes(format!("only the index has {}", quoted(route)))
}

fn other_routes(example: String) -> Difference {
    let damage = Damage::new(NAMES, "has other paths or stable sequences than the input");
    Difference::new(damage, example)
}

fn other_steps(route: &NamedRoute<'_>) -> Difference {
    let damage = Damage::new(STEPS, "has a path with other steps than in the input");
    Difference::new(damage, format!("the first is {}", quoted(route)))
}

fn quoted(route: &NamedRoute<'_>) -> String {
    format!("'{}'", route.name_as_path().escape_debug())
}
