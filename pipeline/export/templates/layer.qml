<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="{{ 1 if label else 0 }}">
  <renderer-v2 type="RuleRenderer" symbollevels="0" enableorderby="0" forceraster="0">
    <rules key="root">
      {% for symbol in symbols %}
      <rule key="rule{{ loop.index0 }}" symbol="{{ loop.index0 }}" label="{{ symbol.label }}" filter="{{ filters[loop.index0] }}"/>
      {% endfor %}
    </rules>
    <symbols>
      {% for symbol in symbols %}
      <symbol name="{{ loop.index0 }}" type="{{ 'line' if symbol.is_line else 'marker' }}" alpha="1" clip_to_extent="1">
        {% if symbol.is_line %}
        <layer class="SimpleLine" enabled="1" locked="0" pass="{{ loop.index0 }}">
          <Option type="Map">
            <Option type="QString" name="line_color" value="{{ symbol.colour }}"/>
            <Option type="QString" name="line_style" value="{{ symbol.shape }}"/>
            <Option type="QString" name="line_width" value="{{ symbol.size_mm | round(2) }}"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
        {% else %}
        <layer class="SimpleMarker" enabled="1" locked="0" pass="{{ loop.revindex0 }}">
          <Option type="Map">
            <Option type="QString" name="name" value="{{ symbol.shape }}"/>
            <Option type="QString" name="color" value="{{ symbol.colour }}"/>
            <Option type="QString" name="size" value="{{ symbol.size_mm }}"/>
            <Option type="QString" name="size_unit" value="MM"/>
            <Option type="QString" name="angle" value="{{ 45 if symbol.shape == 'cross_fill' else 0 }}"/>
            <Option type="QString" name="outline_color" value="{{ '#ffffff' if symbol.shape == 'circle' else '#000000' }}"/>
            <Option type="QString" name="outline_width" value="0.2"/>
            <Option type="QString" name="outline_width_unit" value="MM"/>
          </Option>
        </layer>
        {% endif %}
      </symbol>
      {% endfor %}
    </symbols>
  </renderer-v2>
  {% if label %}
  <labeling type="simple">
    <settings>
      <text-style fieldName="{{ label.column }}" isExpression="0" allowHtml="0" fontFamily="Arial" fontWeight="50" fontSize="8" fontSizeUnit="Point" textColor="35,35,35,255" textOpacity="1" multilineHeight="1">
        <text-buffer bufferDraw="1" bufferSize="0.7" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.9"/>
      </text-style>
      <text-format/>
      <placement placement="6" dist="0.6" distUnits="MM" offsetType="1" priority="{{ label.priority }}" predefinedPositionOrder="TR,TL,BR,BL,R,L,TSR,BSR"/>
      <rendering drawLabels="1" obstacle="1" obstacleFactor="1" scaleVisibility="{{ 1 if label.from_scale else 0 }}" scaleMin="0" scaleMax="{{ label.from_scale }}"/>
      {% if label.first %}
      <dd_properties>
        <Option type="Map">
          <Option type="QString" name="type" value="collection"/>
          <Option type="Map" name="properties">
            {% set by_size = 'coalesce(1.5 * log10("population" + 1), 3)' %}
            {% for property, expression in {"Bold": label.first, "AlwaysShow": label.first, "Priority": by_size}.items() %}
            <Option type="Map" name="{{ property }}">
              <Option type="bool" name="active" value="true"/>
              <Option type="QString" name="expression" value="{{ expression }}"/>
              <Option type="int" name="type" value="3"/>
            </Option>
            {% endfor %}
          </Option>
        </Option>
      </dd_properties>
      {% endif %}
    </settings>
  </labeling>
  {% endif %}
  <layerGeometryType>{{ 1 if symbols[0].is_line else 0 }}</layerGeometryType>
</qgis>
