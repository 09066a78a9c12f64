//! Which files in a folder of submissions get a row.

const TOOL_FOLDERS: [&str; 2] = ["__MACOSX", "__pycache__"];
const BUILD_PRODUCTS: [&str; 6] = ["class", "o", "obj", "exe", "out", "pyc"];

/// Whether a file or folder found in a folder is a student's work. Only what tools make is left
/// out: a file that cannot be read still gets a row, so that no student is missing from the table.
pub fn is_handed_in(name: &str) -> bool {
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    let is_built = BUILD_PRODUCTS
        .iter()
        .any(|product| product.eq_ignore_ascii_case(ending));
    !name.starts_with('.') && !TOOL_FOLDERS.contains(&name) && !is_built
}
