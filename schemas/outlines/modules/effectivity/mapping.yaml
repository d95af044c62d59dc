# OUTLINE, NOT THE STANDARD. Model-written, as far as the modules in schemas/modules need it.
ae:
- entity: Dated_effectivity
  aimelt: dated_effectivity
- entity: Effectivity
  aimelt: effectivity
- entity: Lot_effectivity
  aimelt: lot_effectivity
- entity: Serial_effectivity
  aimelt: serial_numbered_effectivity
