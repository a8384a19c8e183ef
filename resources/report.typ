// The patient's report. All content arrives as JSON strings, which Typst never reads as markup.
#let report = json(bytes(sys.inputs.report))

#let ink = rgb("#1c2430")
#let muted = rgb("#5b6573")
#let accent = rgb("#0b5c8e")
#let rule = 0.4pt + rgb("#c9d0d8")
#let tint = rgb("#f2f5f8")

#let small(body) = text(size: 7pt, fill: muted, body)
#let plot(svg) = image(bytes(svg), format: "svg")
#let shortened(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}
// A long name without spaces must wrap, not run over its neighbour.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

#set document(title: "ECG report: " + report.subject)
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink)
#set par(spacing: 0.9em)
#set page(
  paper: report.paper,
  // The ECG strip is true to scale, so the text is 180 mm wide on either paper.
  margin: (x: if report.paper == "a4" { 15mm } else { 17.95mm }, top: 17mm, bottom: 16mm),
  header: context if here().page() > 1 {
    small[#shortened(report.subject, 70) #h(1fr) #report.simulated]
  },
  footer: context small[
    #report.footer #h(1fr) #report.made · page #counter(page).display("1 of 1", both: true)
  ],
)
#show heading.where(level: 1): set text(size: 12pt, fill: accent)
#show heading.where(level: 1): set block(above: 16pt, below: 8pt)
#show heading.where(level: 2): it => block(
  width: 100%, above: 13pt, below: 6pt, inset: (bottom: 3.5pt), stroke: (bottom: rule), sticky: true,
  text(size: 9.5pt, fill: accent, it.body),
)

#let details(pairs) = grid(
  columns: (auto, 1fr), column-gutter: 8pt, row-gutter: 5pt,
  ..pairs.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
)

#let counts(pairs) = grid(
  columns: (1fr, auto), align: (left, right), row-gutter: 5pt,
  ..pairs.map(((label, value)) => (text(fill: muted, label), value)).flatten(),
)

#let index-table(rows) = {
  set text(size: 7.3pt)
  table(
    columns: (1fr, auto, auto), align: (left, right, left), stroke: none, inset: (x: 2pt, y: 3pt),
    fill: (_, row) => if calc.even(row) { tint },
    ..rows.map(((label, value, unit)) => (label, strong(value), text(fill: muted, unit))).flatten(),
  )
}

#let absent(sentence) = block(
  width: 100%, fill: tint, inset: 7pt, radius: 2pt, text(fill: muted, sentence),
)

#let grounds(..tables) = {
  let given = tables.pos().filter(each => "grounds" in each)
  small((given.map(each => each.grounds + ".") + given.map(each => each.notes).flatten()).join(" "))
}

// A section may land on another page than its span's heading, so it names the span.
#let section-heading(title, span) = [== #title #h(1fr) #text(weight: "regular", small(shortened(span, 50)))]

#let variability(title, span, section) = block(breakable: false, above: 14pt)[
  #section-heading(title, span)
  #if "absent" in section { absent(section.absent) } else {
    let spectrum = section.spectrum
    let beside = if "absent" in spectrum {
      (grid.cell(colspan: 2, absent("Spectrum. " + spectrum.absent)),)
    } else { (index-table(spectrum.rows), plot(section.svg)) }
    grid(columns: (54mm, 1fr, 76mm), column-gutter: 3mm, index-table(section.rows), ..beside)
    grounds(section, spectrum)
  }
]

#let dispersion(span, section) = block(breakable: false, above: 14pt)[
  #section-heading("QT dispersion", span)
  #if "absent" in section { absent(section.absent) } else {
    grid(columns: (54mm, 1fr), column-gutter: 8mm, index-table(section.rows), plot(section.svg))
    grounds(section)
    small[ Each trace is the lead's typical beat, scaled to show its T wave; the QRS is cut off.]
  }
]

// One span reads best as tiles, and several as columns to compare.
#let key-tiles(phase) = {
  grid(
    columns: (1fr,) * 6, gutter: 1.6mm,
    ..phase.key.map(((label, value, unit)) => block(width: 100%, fill: tint, inset: 6pt, radius: 2pt)[
      #small(label) \ #v(1pt) #text(size: 12pt, weight: "bold", value) #small(unit)
    ]),
  )
  small[#phase.title, #phase.times, #phase.beats beats. #report.qt_source #phase.key_notes.join(" ")]
}

#let key-columns(phases) = {
  for group in phases.chunks(5) {
    table(
      columns: (42mm, ..group.map(_ => 1fr), 12mm), stroke: none, inset: (x: 4pt, y: 2.9pt),
      align: (column, _) => if column in (0, group.len() + 1) { left } else { right },
      fill: (_, row) => if calc.odd(row) { tint },
      [], ..group.map(phase => [*#phase.title* \ #small(phase.times)]), [],
      ..group.first().key.enumerate().map(((row, (label, _, unit))) => (
        label, ..group.map(phase => strong(phase.key.at(row).at(1))), text(fill: muted, unit),
      )).flatten(),
    )
  }
  small[#report.qt_source ]
  for phase in phases.filter(phase => phase.key_notes.len() > 0) {
    small[#phase.title. #phase.key_notes.join(" ") ]
  }
}

#let key(colour, symbol, meaning) = [#text(fill: rgb(colour), weight: "bold", symbol) #meaning]

// Page one

#text(size: 16pt, weight: "bold", fill: accent)[ECG report]
#h(1fr) #text(fill: muted)[Heart rate variability · QT variability · QT dispersion]
#v(4pt)

#if report.simulated != "" {
  block(width: 100%, fill: rgb("#fff3d6"), inset: 6pt, radius: 2pt, strong(report.simulated))
}

#grid(
  columns: (1fr, 1fr), column-gutter: 8mm,
  [
    == Patient
    #if report.patient.len() > 0 { details(report.patient) } else { text(fill: muted)[Not entered.] }
  ],
  [
    == Recording
    #details(report.recording)
  ],
)

== Key results
#if report.phases.len() == 1 { key-tiles(report.phases.first()) } else { key-columns(report.phases) }

== Reviewer's comment
#if report.comment != "" { par(report.comment) }
#small(if report.reviewers == "" [Automatic marks, with no reviewer's edit.] else [
  Edited by #report.reviewers. Beats corrected: #report.corrected\; excluded: #report.excluded.
])

#if report.warnings.len() > 0 [
  == Cautions
  #set text(size: 7.8pt)
  #list(..report.warnings)
]

#block(breakable: false, above: 13pt)[
  == ECG
  #plot(report.strip.svg)
  #small[
    #report.strip.caption #h(1fr)
    #for wave in ("P", "QRS", "T") [#key(report.colours.at(wave), "|•|", wave) #h(4pt)]
    #key(report.colours.edited, "◆", "edited")
  ]
]

#block(breakable: false, above: 13pt)[
  == RR and QT series
  #plot(report.series)
]

// Each span in full

#for (number, phase) in report.phases.enumerate() [
  #if number > 0 { pagebreak(weak: true) }
  = #phase.title #h(4pt) #text(size: 8.5pt, weight: "regular", fill: muted)[#phase.times, #phase.beats beats]
  #variability("Heart rate variability", phase.title, phase.hrv)
  #variability("QT variability", phase.title, phase.qt)
  #dispersion(phase.title, phase.dispersion)
]

// What the numbers rest on

#block(breakable: false, above: 18pt)[
  = Review and methods
  #grid(
    columns: (46mm, 40mm, 1fr), column-gutter: 7mm,
    [
      == Beats
      #counts(report.labels)
    ],
    [
      == Corrected beats
      #counts(report.corrections)
    ],
    [
      == Settings
      #set text(size: 7.5pt)
      #details(report.settings)
    ],
  )

  #v(4pt)
  == Definitions
  #{
    set text(size: 6.8pt)
    set par(spacing: 0.7em)
    for group in report.definitions {
      par[#text(fill: accent, weight: "bold", group.title + ".") #group.rows.map(
        ((label, definition)) => [*#label:* #definition],
      ).join(" ")]
    }
  }
]
