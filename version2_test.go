package lariat

const version2 = "testdata/model_v2.json"
