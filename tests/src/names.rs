//! Names that are legal in one language and trouble in another.

/// Keywords, primes, dashes, Chinese, comment delimiters, and sets that collide once repaired.
pub(crate) const HOSTILE: &[&str] = &[
    "cons", "Cons", "rule", "let", "cut", "deriving", "end", "End", "node", "type", "then", "from", "import", "check",
    "Main", "Term", "_", "_'", "x", "x1", "x'", "x''", "xx1", "a", "b", "r", "a1", "diff-append", "diffAppend",
    "diff_append", "diff/append", "零", "加一", "加一'", "é", "2nd", "n2nd", "+", "-", "--x", "x-", "*/", "a*/b", "//",
    "#", "%41", "...", "\"", "??/", "erase", "dup", "dup'", "dupDual", "dup_dual", "dup-dual", "Z", "S", "result",
    "result1", "value", "target", "inet:", "ports", "dual", "<b>", "a\\",
];
