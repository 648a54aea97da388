//! Asks the processor for a node that will soon be needed.
//!
//! Cranelift lacks the instruction, so compiled code has a placeholder: the load of a byte that may trap. Cranelift
//! keeps that though nothing uses it, and says where it is. There it becomes the prefetch of the same length and
//! address, which never traps. A real load needs a valid address and holds up what follows, so it gains far less.

use cranelift_codegen::MachTrap;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, TrapCode, Value};

use super::clif::Emitter;
use super::word::Word;

const PLACEHOLDER: TrapCode = TrapCode::unwrap_user(1);

/// Rewrites the load at the start of some code, unless there is none.
type Patch = fn(&mut [u8]) -> Option<()>;

const PATCH: Option<Patch> = cfg_select! {
    target_arch = "x86_64" => Some(patch_x86_64),
    target_arch = "aarch64" => Some(patch_aarch64),
    _ => None,
};

/// Only a hint, so any word will do.
#[inline]
pub(super) fn prefetch(word: Word) {
    let address = word.field(0);
    // SAFETY: a prefetch neither faults nor changes anything, and every x86-64 has the instruction.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast())
    };
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pstl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    };
    let _ = address;
}

impl Emitter<'_> {
    pub(super) fn prefetch(&mut self, word: Value) {
        if PATCH.is_some() {
            let address = self.address_of(word);
            let flags = MemFlagsData::new().with_trap_code(Some(PLACEHOLDER));
            self.builder.ins().uload8(I32, flags, address, 0);
        }
    }
}

/// A function must not run before this has been done to it.
pub(super) fn replace_placeholders(code: &mut [u8], traps: &[MachTrap]) -> Result<(), String> {
    let mut placeholders = traps.iter().filter(|trap| trap.code == PLACEHOLDER);
    let done = placeholders.try_for_each(|trap| PATCH?(&mut code[trap.offset as usize..]));
    done.ok_or_else(|| "Cranelift wrote a load in an unknown form".to_owned())
}

/// `movzx r32, m8` becomes `prefetcht0 m8`. Both may have a REX prefix.
#[cfg(any(target_arch = "x86_64", test))]
fn patch_x86_64(code: &mut [u8]) -> Option<()> {
    const REGISTER_BITS: u8 = 0b111 << 3;
    let ([0x40..=0x4f, 0x0f, opcode @ 0xb6, operands, ..] | [0x0f, opcode @ 0xb6, operands, ..]) =
        code
    else {
        return None;
    };
    (*opcode, *operands) = (0x18, *operands & !REGISTER_BITS | 1 << 3);
    Some(())
}

/// `ldrb Wt, [Xn]` becomes `prfm pldl1keep, [Xn]`, and any other form `nop`.
#[cfg(any(target_arch = "aarch64", test))]
fn patch_aarch64(code: &mut [u8]) -> Option<()> {
    const TARGET_BITS: u32 = 0b11111;
    const BASE_BITS: u32 = 0b11111 << 5;
    let bytes = code.first_chunk_mut()?;
    let load = u32::from_le_bytes(*bytes);
    let is_plain = load & !(BASE_BITS | TARGET_BITS) == 0x3940_0000;
    *bytes = if is_plain { 0xf980_0000 | load & BASE_BITS } else { 0xd503_201f }.to_le_bytes();
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn patched(patch: Patch, code: &[u8]) -> Option<Vec<u8>> {
        let mut code = code.to_vec();
        patch(&mut code).map(|()| code)
    }

    #[test]
    fn a_load_becomes_the_prefetch_of_its_address() {
        // From [rdi], from [r12] and from [x3].
        assert_eq!(patched(patch_x86_64, &[0x0f, 0xb6, 0x37]).unwrap(), [0x0f, 0x18, 0x0f]);
        assert_eq!(
            patched(patch_x86_64, &[0x41, 0x0f, 0xb6, 0x04, 0x24]).unwrap(),
            [0x41, 0x0f, 0x18, 0x0c, 0x24]
        );
        assert_eq!(
            patched(patch_aarch64, &[0x67, 0x00, 0x40, 0x39]).unwrap(),
            [0x60, 0x00, 0x80, 0xf9]
        );
    }

    #[test]
    fn no_other_load_is_left_to_run() {
        // A load of a whole word, and one of a byte from [x3, #1].
        assert_eq!(patched(patch_x86_64, &[0x48, 0x8b, 0x37]), None);
        assert_eq!(
            patched(patch_aarch64, &[0x67, 0x04, 0x40, 0x39]).unwrap(),
            [0x1f, 0x20, 0x03, 0xd5]
        );
    }
}
