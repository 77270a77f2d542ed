// Sets the blocks that `blocks.py` makes. Their texts are data, and so are never read as markup.

#let report = json(bytes(sys.inputs.report))
#let accent = rgb("#0b4f86")
#let muted = rgb("#56616d")
#let wash = rgb("#eef3f8")

#let running-title = state("running title", report.title)

#set document(title: report.title, keywords: report.mark, date: none)
#set text(font: report.fonts, size: 9pt, fill: rgb("#1b232c"), hyphenate: false, ligatures: false)
#set par(spacing: 0.9em)
#set page(
  paper: report.paper,
  margin: (x: 50% - report.width * 0.5mm, top: 15mm, bottom: 18mm),
  footer: context text(7pt, muted, grid(
    columns: (1fr, auto), gutter: 1em, running-title.get(), counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(accent)
#show heading.where(level: 1): set text(15pt)
#show heading.where(level: 2): set text(11pt)
#show heading.where(level: 3): set text(9pt)
#show heading: set block(above: 1.3em, below: 0.7em)
#set table.cell(breakable: false)

#let drawing(it) = block(width: it.width * 1mm, height: it.height * 1mm, breakable: false, {
  image(bytes(it.svg), format: "svg", width: 100%, height: 100%)
  for (x, y, words, size, colour, weight) in it.texts {
    let letters = text(size * 1pt, rgb(colour), weight: weight, top-edge: 0.36em, bottom-edge: 0em, words)
    place(top + left, dx: x * 1mm, dy: y * 1mm, box(width: 300mm, letters))
  }
})

#let listing(it) = {
  set text(7.5pt)
  let row(number, cells) = if number in it.totals { cells.map(own => table.cell(fill: wash, strong(own))) } else { cells }
  table(
    columns: it.widths.map(share => if share == 0 { auto } else { share * 1fr }),
    align: it.numeric.map(is-number => if is-number { right } else { left }),
    inset: (x, _) => (left: if x > 0 and it.numeric.at(x) { 3mm } else { 1.3mm }, right: 1.3mm, y: 1.15mm),
    stroke: (_, y) => (bottom: if y == 0 { 0.6pt + accent } else { 0.25pt + luma(205) }),
    table.header(..it.headings.map(title => table.cell(align: bottom, text(accent, weight: "bold", title)))),
    ..it.rows.enumerate().map(own => row(..own)).flatten(),
  )
}

#let tile((figure, caption)) = {
  layout(size => {
    let large = text(15pt, accent, weight: "bold", figure)
    box(scale(calc.min(1, size.width / measure(large).width) * 100%, reflow: true, box(width: measure(large).width, large)))
  })
  v(2mm, weak: true)
  text(7.5pt, muted, caption)
}

// Shrinks what is too tall for a page, as long names can make it.
#let on-one-page(body) = layout(size => {
  let whole = block(width: size.width, breakable: false, body)
  scale(calc.min(1, size.height / (measure(whole).height + 1pt)) * 100%, reflow: true, whole)
})

#let set-blocks(blocks) = for it in blocks {
  if it.kind == "heading" { heading(level: it.level, bookmarked: it.level < 3, it.text) }
  else if it.kind == "paragraph" { par(if it.is_note { text(7.5pt, muted, it.text) } else { it.text }) }
  else if it.kind == "table" { listing(it) }
  else if it.kind == "drawing" { drawing(it) }
  else if it.kind == "tiles" { grid(columns: (1fr,) * it.tiles.len(), gutter: 2mm, fill: wash, inset: 3mm, ..it.tiles.map(tile)) }
  else if it.kind == "columns" { block(above: 6mm, grid(columns: it.widths.map(share => share * 1fr), gutter: it.gutter * 1mm, ..it.columns.map(set-blocks))) }
  else if it.kind == "together" { block(breakable: false, above: 5mm, set-blocks(it.blocks)) }
  else if it.kind == "one_page" { on-one-page(set-blocks(it.blocks)) }
  else if it.kind == "contents" { block(height: 19mm, columns(2, gutter: 10mm, outline(title: none, depth: 1))) }
  else if it.kind == "new_page" { pagebreak(weak: true); if "title" in it { running-title.update(it.title) } }
}

#set-blocks(report.blocks)
