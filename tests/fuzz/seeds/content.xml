<table name="s"><table-row number-rows-repeated="2">
<table-cell value-type="float" value="2" number-rows-spanned="3"><p>2</p></table-cell>
<covered-table-cell number-columns-repeated="2"/>
<table-cell formula="=1"/><table-cell><annotation><p>x</p></annotation><p>a<s c="2"/>b</p></table-cell>
</table-row></table>
