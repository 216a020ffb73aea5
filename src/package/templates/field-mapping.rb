# Map no other column: a mapping without `split` adds an empty value for every empty cell.
config.field_mappings["Bulkrax::CsvParser"] = {
  "parents" => { from: ["parents"], split: '\|', related_parents_field_mapping: true },
  "children" => { from: ["children"], split: '\|', related_children_field_mapping: true }
}
