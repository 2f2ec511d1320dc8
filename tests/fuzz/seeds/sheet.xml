<worksheet><c r="B2" t="str"><f>1</f><v>1</v></c><mergeCell ref="A1:B3"/></worksheet>
