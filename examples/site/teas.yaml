- name: Sencha
  steep: 1 minute at 70 °C
  notes: Grassy & sweet.
- name: Earl Grey
  steep: 4 minutes at 95 °C
  notes: Black tea with bergamot; keep it <5 minutes or it turns bitter.
- name: Rooibos
  steep: 6 minutes at 100 °C
  notes: Called "red bush", and free of caffeine.
