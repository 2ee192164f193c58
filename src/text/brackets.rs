//! The brackets and separators in a text such as `put(7, red)|ring`. Any text can be taken apart.

/// `text` without the blanks that mean nothing: all but those in a string or between two words.
pub(crate) fn canonical(text: &str) -> String {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut kept, mut in_string, mut after_blank) = (String::new(), false, false);
    for character in text.chars() {
        if character.is_whitespace() && !in_string {
            after_blank = true;
            continue;
        }
        if std::mem::take(&mut after_blank) && is_word(character) && kept.ends_with(is_word) {
            kept.push(' ');
        }
        in_string ^= character == '"';
        kept.push(character);
    }
    kept
}

/// Each byte that lies outside all strings, with its offset, and how many brackets are open before it.
fn depths(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut depth, mut in_string) = (0_usize, false);
    text.bytes().enumerate().filter_map(move |(at, byte)| {
        let before = depth;
        match byte {
            b'"' => in_string = !in_string,
            b'(' | b'[' | b'{' if !in_string => depth += 1,
            _ if is_closing(byte) && !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        (!in_string).then_some((at, byte, before))
    })
}

fn is_closing(byte: u8) -> bool {
    matches!(byte, b')' | b']' | b'}')
}

/// Each byte that lies outside all brackets and strings, with its offset. The outermost brackets
/// themselves count as outside.
pub(crate) fn outer_bytes(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let is_outer = |&(_, byte, depth): &_| depth <= usize::from(is_closing(byte));
    depths(text).filter(is_outer).map(|(at, byte, _)| (at, byte))
}

/// The length of the item of a list with which `text` begins. It ends at a comma, or at the list's bracket.
pub(crate) fn item_length(text: &str) -> usize {
    let ends = |&(_, byte, depth): &_| depth == 0 && (byte == b',' || is_closing(byte));
    depths(text).find(ends).map_or(text.len(), |(at, ..)| at)
}

/// The pieces of `text` between those `separator`s that are in no bracket.
pub(crate) fn split(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let ends = outer_bytes(text).filter(move |&(_, byte)| byte == separator).map(|(at, _)| at);
    let mut start = 0;
    ends.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// For `name(a,b)`, the name and the arguments. Any other text is a name with none.
pub(crate) fn take_apart(text: &str) -> (&str, impl Iterator<Item = &str>) {
    let mut from_bracket = outer_bytes(text).skip_while(|&(_, byte)| byte != b'(');
    let (name, arguments) = match (from_bracket.next(), from_bracket.next()) {
        (Some((open @ 1.., _)), Some((close, b')'))) if close + 1 == text.len() => {
            (&text[..open], Some(split(&text[open + 1..close], b',')))
        }
        _ => (text, None),
    };
    (name, arguments.into_iter().flatten())
}
