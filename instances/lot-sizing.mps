NAME          lot-sizing
ROWS
 N  obj
 E  balance_0_0
 E  balance_0_1
 E  balance_0_2
 E  balance_0_3
 E  balance_0_4
 E  balance_0_5
 E  balance_0_6
 E  balance_0_7
 E  balance_0_8
 E  balance_0_9
 E  balance_0_10
 E  balance_0_11
 E  balance_0_12
 E  balance_0_13
 E  balance_0_14
 E  balance_0_15
 E  balance_1_0
 E  balance_1_1
 E  balance_1_2
 E  balance_1_3
 E  balance_1_4
 E  balance_1_5
 E  balance_1_6
 E  balance_1_7
 E  balance_1_8
 E  balance_1_9
 E  balance_1_10
 E  balance_1_11
 E  balance_1_12
 E  balance_1_13
 E  balance_1_14
 E  balance_1_15
 E  balance_2_0
 E  balance_2_1
 E  balance_2_2
 E  balance_2_3
 E  balance_2_4
 E  balance_2_5
 E  balance_2_6
 E  balance_2_7
 E  balance_2_8
 E  balance_2_9
 E  balance_2_10
 E  balance_2_11
 E  balance_2_12
 E  balance_2_13
 E  balance_2_14
 E  balance_2_15
 E  balance_3_0
 E  balance_3_1
 E  balance_3_2
 E  balance_3_3
 E  balance_3_4
 E  balance_3_5
 E  balance_3_6
 E  balance_3_7
 E  balance_3_8
 E  balance_3_9
 E  balance_3_10
 E  balance_3_11
 E  balance_3_12
 E  balance_3_13
 E  balance_3_14
 E  balance_3_15
 E  balance_4_0
 E  balance_4_1
 E  balance_4_2
 E  balance_4_3
 E  balance_4_4
 E  balance_4_5
 E  balance_4_6
 E  balance_4_7
 E  balance_4_8
 E  balance_4_9
 E  balance_4_10
 E  balance_4_11
 E  balance_4_12
 E  balance_4_13
 E  balance_4_14
 E  balance_4_15
 E  balance_5_0
 E  balance_5_1
 E  balance_5_2
 E  balance_5_3
 E  balance_5_4
 E  balance_5_5
 E  balance_5_6
 E  balance_5_7
 E  balance_5_8
 E  balance_5_9
 E  balance_5_10
 E  balance_5_11
 E  balance_5_12
 E  balance_5_13
 E  balance_5_14
 E  balance_5_15
 E  balance_6_0
 E  balance_6_1
 E  balance_6_2
 E  balance_6_3
 E  balance_6_4
 E  balance_6_5
 E  balance_6_6
 E  balance_6_7
 E  balance_6_8
 E  balance_6_9
 E  balance_6_10
 E  balance_6_11
 E  balance_6_12
 E  balance_6_13
 E  balance_6_14
 E  balance_6_15
 E  balance_7_0
 E  balance_7_1
 E  balance_7_2
 E  balance_7_3
 E  balance_7_4
 E  balance_7_5
 E  balance_7_6
 E  balance_7_7
 E  balance_7_8
 E  balance_7_9
 E  balance_7_10
 E  balance_7_11
 E  balance_7_12
 E  balance_7_13
 E  balance_7_14
 E  balance_7_15
 E  balance_8_0
 E  balance_8_1
 E  balance_8_2
 E  balance_8_3
 E  balance_8_4
 E  balance_8_5
 E  balance_8_6
 E  balance_8_7
 E  balance_8_8
 E  balance_8_9
 E  balance_8_10
 E  balance_8_11
 E  balance_8_12
 E  balance_8_13
 E  balance_8_14
 E  balance_8_15
 E  balance_9_0
 E  balance_9_1
 E  balance_9_2
 E  balance_9_3
 E  balance_9_4
 E  balance_9_5
 E  balance_9_6
 E  balance_9_7
 E  balance_9_8
 E  balance_9_9
 E  balance_9_10
 E  balance_9_11
 E  balance_9_12
 E  balance_9_13
 E  balance_9_14
 E  balance_9_15
 E  balance_10_0
 E  balance_10_1
 E  balance_10_2
 E  balance_10_3
 E  balance_10_4
 E  balance_10_5
 E  balance_10_6
 E  balance_10_7
 E  balance_10_8
 E  balance_10_9
 E  balance_10_10
 E  balance_10_11
 E  balance_10_12
 E  balance_10_13
 E  balance_10_14
 E  balance_10_15
 E  balance_11_0
 E  balance_11_1
 E  balance_11_2
 E  balance_11_3
 E  balance_11_4
 E  balance_11_5
 E  balance_11_6
 E  balance_11_7
 E  balance_11_8
 E  balance_11_9
 E  balance_11_10
 E  balance_11_11
 E  balance_11_12
 E  balance_11_13
 E  balance_11_14
 E  balance_11_15
 E  balance_12_0
 E  balance_12_1
 E  balance_12_2
 E  balance_12_3
 E  balance_12_4
 E  balance_12_5
 E  balance_12_6
 E  balance_12_7
 E  balance_12_8
 E  balance_12_9
 E  balance_12_10
 E  balance_12_11
 E  balance_12_12
 E  balance_12_13
 E  balance_12_14
 E  balance_12_15
 E  balance_13_0
 E  balance_13_1
 E  balance_13_2
 E  balance_13_3
 E  balance_13_4
 E  balance_13_5
 E  balance_13_6
 E  balance_13_7
 E  balance_13_8
 E  balance_13_9
 E  balance_13_10
 E  balance_13_11
 E  balance_13_12
 E  balance_13_13
 E  balance_13_14
 E  balance_13_15
 E  balance_14_0
 E  balance_14_1
 E  balance_14_2
 E  balance_14_3
 E  balance_14_4
 E  balance_14_5
 E  balance_14_6
 E  balance_14_7
 E  balance_14_8
 E  balance_14_9
 E  balance_14_10
 E  balance_14_11
 E  balance_14_12
 E  balance_14_13
 E  balance_14_14
 E  balance_14_15
 E  balance_15_0
 E  balance_15_1
 E  balance_15_2
 E  balance_15_3
 E  balance_15_4
 E  balance_15_5
 E  balance_15_6
 E  balance_15_7
 E  balance_15_8
 E  balance_15_9
 E  balance_15_10
 E  balance_15_11
 E  balance_15_12
 E  balance_15_13
 E  balance_15_14
 E  balance_15_15
 E  balance_16_0
 E  balance_16_1
 E  balance_16_2
 E  balance_16_3
 E  balance_16_4
 E  balance_16_5
 E  balance_16_6
 E  balance_16_7
 E  balance_16_8
 E  balance_16_9
 E  balance_16_10
 E  balance_16_11
 E  balance_16_12
 E  balance_16_13
 E  balance_16_14
 E  balance_16_15
 E  balance_17_0
 E  balance_17_1
 E  balance_17_2
 E  balance_17_3
 E  balance_17_4
 E  balance_17_5
 E  balance_17_6
 E  balance_17_7
 E  balance_17_8
 E  balance_17_9
 E  balance_17_10
 E  balance_17_11
 E  balance_17_12
 E  balance_17_13
 E  balance_17_14
 E  balance_17_15
 E  balance_18_0
 E  balance_18_1
 E  balance_18_2
 E  balance_18_3
 E  balance_18_4
 E  balance_18_5
 E  balance_18_6
 E  balance_18_7
 E  balance_18_8
 E  balance_18_9
 E  balance_18_10
 E  balance_18_11
 E  balance_18_12
 E  balance_18_13
 E  balance_18_14
 E  balance_18_15
 E  balance_19_0
 E  balance_19_1
 E  balance_19_2
 E  balance_19_3
 E  balance_19_4
 E  balance_19_5
 E  balance_19_6
 E  balance_19_7
 E  balance_19_8
 E  balance_19_9
 E  balance_19_10
 E  balance_19_11
 E  balance_19_12
 E  balance_19_13
 E  balance_19_14
 E  balance_19_15
 E  balance_20_0
 E  balance_20_1
 E  balance_20_2
 E  balance_20_3
 E  balance_20_4
 E  balance_20_5
 E  balance_20_6
 E  balance_20_7
 E  balance_20_8
 E  balance_20_9
 E  balance_20_10
 E  balance_20_11
 E  balance_20_12
 E  balance_20_13
 E  balance_20_14
 E  balance_20_15
 E  balance_21_0
 E  balance_21_1
 E  balance_21_2
 E  balance_21_3
 E  balance_21_4
 E  balance_21_5
 E  balance_21_6
 E  balance_21_7
 E  balance_21_8
 E  balance_21_9
 E  balance_21_10
 E  balance_21_11
 E  balance_21_12
 E  balance_21_13
 E  balance_21_14
 E  balance_21_15
 E  balance_22_0
 E  balance_22_1
 E  balance_22_2
 E  balance_22_3
 E  balance_22_4
 E  balance_22_5
 E  balance_22_6
 E  balance_22_7
 E  balance_22_8
 E  balance_22_9
 E  balance_22_10
 E  balance_22_11
 E  balance_22_12
 E  balance_22_13
 E  balance_22_14
 E  balance_22_15
 E  balance_23_0
 E  balance_23_1
 E  balance_23_2
 E  balance_23_3
 E  balance_23_4
 E  balance_23_5
 E  balance_23_6
 E  balance_23_7
 E  balance_23_8
 E  balance_23_9
 E  balance_23_10
 E  balance_23_11
 E  balance_23_12
 E  balance_23_13
 E  balance_23_14
 E  balance_23_15
 L  link_0_0
 L  link_0_1
 L  link_0_2
 L  link_0_3
 L  link_0_4
 L  link_0_5
 L  link_0_6
 L  link_0_7
 L  link_0_8
 L  link_0_9
 L  link_0_10
 L  link_0_11
 L  link_0_12
 L  link_0_13
 L  link_0_14
 L  link_0_15
 L  link_1_0
 L  link_1_1
 L  link_1_2
 L  link_1_3
 L  link_1_4
 L  link_1_5
 L  link_1_6
 L  link_1_7
 L  link_1_8
 L  link_1_9
 L  link_1_10
 L  link_1_11
 L  link_1_12
 L  link_1_13
 L  link_1_14
 L  link_1_15
 L  link_2_0
 L  link_2_1
 L  link_2_2
 L  link_2_3
 L  link_2_4
 L  link_2_5
 L  link_2_6
 L  link_2_7
 L  link_2_8
 L  link_2_9
 L  link_2_10
 L  link_2_11
 L  link_2_12
 L  link_2_13
 L  link_2_14
 L  link_2_15
 L  link_3_0
 L  link_3_1
 L  link_3_2
 L  link_3_3
 L  link_3_4
 L  link_3_5
 L  link_3_6
 L  link_3_7
 L  link_3_8
 L  link_3_9
 L  link_3_10
 L  link_3_11
 L  link_3_12
 L  link_3_13
 L  link_3_14
 L  link_3_15
 L  link_4_0
 L  link_4_1
 L  link_4_2
 L  link_4_3
 L  link_4_4
 L  link_4_5
 L  link_4_6
 L  link_4_7
 L  link_4_8
 L  link_4_9
 L  link_4_10
 L  link_4_11
 L  link_4_12
 L  link_4_13
 L  link_4_14
 L  link_4_15
 L  link_5_0
 L  link_5_1
 L  link_5_2
 L  link_5_3
 L  link_5_4
 L  link_5_5
 L  link_5_6
 L  link_5_7
 L  link_5_8
 L  link_5_9
 L  link_5_10
 L  link_5_11
 L  link_5_12
 L  link_5_13
 L  link_5_14
 L  link_5_15
 L  link_6_0
 L  link_6_1
 L  link_6_2
 L  link_6_3
 L  link_6_4
 L  link_6_5
 L  link_6_6
 L  link_6_7
 L  link_6_8
 L  link_6_9
 L  link_6_10
 L  link_6_11
 L  link_6_12
 L  link_6_13
 L  link_6_14
 L  link_6_15
 L  link_7_0
 L  link_7_1
 L  link_7_2
 L  link_7_3
 L  link_7_4
 L  link_7_5
 L  link_7_6
 L  link_7_7
 L  link_7_8
 L  link_7_9
 L  link_7_10
 L  link_7_11
 L  link_7_12
 L  link_7_13
 L  link_7_14
 L  link_7_15
 L  link_8_0
 L  link_8_1
 L  link_8_2
 L  link_8_3
 L  link_8_4
 L  link_8_5
 L  link_8_6
 L  link_8_7
 L  link_8_8
 L  link_8_9
 L  link_8_10
 L  link_8_11
 L  link_8_12
 L  link_8_13
 L  link_8_14
 L  link_8_15
 L  link_9_0
 L  link_9_1
 L  link_9_2
 L  link_9_3
 L  link_9_4
 L  link_9_5
 L  link_9_6
 L  link_9_7
 L  link_9_8
 L  link_9_9
 L  link_9_10
 L  link_9_11
 L  link_9_12
 L  link_9_13
 L  link_9_14
 L  link_9_15
 L  link_10_0
 L  link_10_1
 L  link_10_2
 L  link_10_3
 L  link_10_4
 L  link_10_5
 L  link_10_6
 L  link_10_7
 L  link_10_8
 L  link_10_9
 L  link_10_10
 L  link_10_11
 L  link_10_12
 L  link_10_13
 L  link_10_14
 L  link_10_15
 L  link_11_0
 L  link_11_1
 L  link_11_2
 L  link_11_3
 L  link_11_4
 L  link_11_5
 L  link_11_6
 L  link_11_7
 L  link_11_8
 L  link_11_9
 L  link_11_10
 L  link_11_11
 L  link_11_12
 L  link_11_13
 L  link_11_14
 L  link_11_15
 L  link_12_0
 L  link_12_1
 L  link_12_2
 L  link_12_3
 L  link_12_4
 L  link_12_5
 L  link_12_6
 L  link_12_7
 L  link_12_8
 L  link_12_9
 L  link_12_10
 L  link_12_11
 L  link_12_12
 L  link_12_13
 L  link_12_14
 L  link_12_15
 L  link_13_0
 L  link_13_1
 L  link_13_2
 L  link_13_3
 L  link_13_4
 L  link_13_5
 L  link_13_6
 L  link_13_7
 L  link_13_8
 L  link_13_9
 L  link_13_10
 L  link_13_11
 L  link_13_12
 L  link_13_13
 L  link_13_14
 L  link_13_15
 L  link_14_0
 L  link_14_1
 L  link_14_2
 L  link_14_3
 L  link_14_4
 L  link_14_5
 L  link_14_6
 L  link_14_7
 L  link_14_8
 L  link_14_9
 L  link_14_10
 L  link_14_11
 L  link_14_12
 L  link_14_13
 L  link_14_14
 L  link_14_15
 L  link_15_0
 L  link_15_1
 L  link_15_2
 L  link_15_3
 L  link_15_4
 L  link_15_5
 L  link_15_6
 L  link_15_7
 L  link_15_8
 L  link_15_9
 L  link_15_10
 L  link_15_11
 L  link_15_12
 L  link_15_13
 L  link_15_14
 L  link_15_15
 L  link_16_0
 L  link_16_1
 L  link_16_2
 L  link_16_3
 L  link_16_4
 L  link_16_5
 L  link_16_6
 L  link_16_7
 L  link_16_8
 L  link_16_9
 L  link_16_10
 L  link_16_11
 L  link_16_12
 L  link_16_13
 L  link_16_14
 L  link_16_15
 L  link_17_0
 L  link_17_1
 L  link_17_2
 L  link_17_3
 L  link_17_4
 L  link_17_5
 L  link_17_6
 L  link_17_7
 L  link_17_8
 L  link_17_9
 L  link_17_10
 L  link_17_11
 L  link_17_12
 L  link_17_13
 L  link_17_14
 L  link_17_15
 L  link_18_0
 L  link_18_1
 L  link_18_2
 L  link_18_3
 L  link_18_4
 L  link_18_5
 L  link_18_6
 L  link_18_7
 L  link_18_8
 L  link_18_9
 L  link_18_10
 L  link_18_11
 L  link_18_12
 L  link_18_13
 L  link_18_14
 L  link_18_15
 L  link_19_0
 L  link_19_1
 L  link_19_2
 L  link_19_3
 L  link_19_4
 L  link_19_5
 L  link_19_6
 L  link_19_7
 L  link_19_8
 L  link_19_9
 L  link_19_10
 L  link_19_11
 L  link_19_12
 L  link_19_13
 L  link_19_14
 L  link_19_15
 L  link_20_0
 L  link_20_1
 L  link_20_2
 L  link_20_3
 L  link_20_4
 L  link_20_5
 L  link_20_6
 L  link_20_7
 L  link_20_8
 L  link_20_9
 L  link_20_10
 L  link_20_11
 L  link_20_12
 L  link_20_13
 L  link_20_14
 L  link_20_15
 L  link_21_0
 L  link_21_1
 L  link_21_2
 L  link_21_3
 L  link_21_4
 L  link_21_5
 L  link_21_6
 L  link_21_7
 L  link_21_8
 L  link_21_9
 L  link_21_10
 L  link_21_11
 L  link_21_12
 L  link_21_13
 L  link_21_14
 L  link_21_15
 L  link_22_0
 L  link_22_1
 L  link_22_2
 L  link_22_3
 L  link_22_4
 L  link_22_5
 L  link_22_6
 L  link_22_7
 L  link_22_8
 L  link_22_9
 L  link_22_10
 L  link_22_11
 L  link_22_12
 L  link_22_13
 L  link_22_14
 L  link_22_15
 L  link_23_0
 L  link_23_1
 L  link_23_2
 L  link_23_3
 L  link_23_4
 L  link_23_5
 L  link_23_6
 L  link_23_7
 L  link_23_8
 L  link_23_9
 L  link_23_10
 L  link_23_11
 L  link_23_12
 L  link_23_13
 L  link_23_14
 L  link_23_15
 L  capacity_0
 L  capacity_1
 L  capacity_2
 L  capacity_3
 L  capacity_4
 L  capacity_5
 L  capacity_6
 L  capacity_7
 L  capacity_8
 L  capacity_9
 L  capacity_10
 L  capacity_11
 L  capacity_12
 L  capacity_13
 L  capacity_14
 L  capacity_15
COLUMNS
    make_0_0  balance_0_0             1
    make_0_0  link_0_0             1
    make_0_0  capacity_0             1
    make_0_1  balance_0_1             1
    make_0_1  link_0_1             1
    make_0_1  capacity_1             1
    make_0_2  balance_0_2             1
    make_0_2  link_0_2             1
    make_0_2  capacity_2             1
    make_0_3  balance_0_3             1
    make_0_3  link_0_3             1
    make_0_3  capacity_3             1
    make_0_4  balance_0_4             1
    make_0_4  link_0_4             1
    make_0_4  capacity_4             1
    make_0_5  balance_0_5             1
    make_0_5  link_0_5             1
    make_0_5  capacity_5             1
    make_0_6  balance_0_6             1
    make_0_6  link_0_6             1
    make_0_6  capacity_6             1
    make_0_7  balance_0_7             1
    make_0_7  link_0_7             1
    make_0_7  capacity_7             1
    make_0_8  balance_0_8             1
    make_0_8  link_0_8             1
    make_0_8  capacity_8             1
    make_0_9  balance_0_9             1
    make_0_9  link_0_9             1
    make_0_9  capacity_9             1
    make_0_10  balance_0_10             1
    make_0_10  link_0_10             1
    make_0_10  capacity_10             1
    make_0_11  balance_0_11             1
    make_0_11  link_0_11             1
    make_0_11  capacity_11             1
    make_0_12  balance_0_12             1
    make_0_12  link_0_12             1
    make_0_12  capacity_12             1
    make_0_13  balance_0_13             1
    make_0_13  link_0_13             1
    make_0_13  capacity_13             1
    make_0_14  balance_0_14             1
    make_0_14  link_0_14             1
    make_0_14  capacity_14             1
    make_0_15  balance_0_15             1
    make_0_15  link_0_15             1
    make_0_15  capacity_15             1
    make_1_0  balance_1_0             1
    make_1_0  link_1_0             1
    make_1_0  capacity_0             1
    make_1_1  balance_1_1             1
    make_1_1  link_1_1             1
    make_1_1  capacity_1             1
    make_1_2  balance_1_2             1
    make_1_2  link_1_2             1
    make_1_2  capacity_2             1
    make_1_3  balance_1_3             1
    make_1_3  link_1_3             1
    make_1_3  capacity_3             1
    make_1_4  balance_1_4             1
    make_1_4  link_1_4             1
    make_1_4  capacity_4             1
    make_1_5  balance_1_5             1
    make_1_5  link_1_5             1
    make_1_5  capacity_5             1
    make_1_6  balance_1_6             1
    make_1_6  link_1_6             1
    make_1_6  capacity_6             1
    make_1_7  balance_1_7             1
    make_1_7  link_1_7             1
    make_1_7  capacity_7             1
    make_1_8  balance_1_8             1
    make_1_8  link_1_8             1
    make_1_8  capacity_8             1
    make_1_9  balance_1_9             1
    make_1_9  link_1_9             1
    make_1_9  capacity_9             1
    make_1_10  balance_1_10             1
    make_1_10  link_1_10             1
    make_1_10  capacity_10             1
    make_1_11  balance_1_11             1
    make_1_11  link_1_11             1
    make_1_11  capacity_11             1
    make_1_12  balance_1_12             1
    make_1_12  link_1_12             1
    make_1_12  capacity_12             1
    make_1_13  balance_1_13             1
    make_1_13  link_1_13             1
    make_1_13  capacity_13             1
    make_1_14  balance_1_14             1
    make_1_14  link_1_14             1
    make_1_14  capacity_14             1
    make_1_15  balance_1_15             1
    make_1_15  link_1_15             1
    make_1_15  capacity_15             1
    make_2_0  balance_2_0             1
    make_2_0  link_2_0             1
    make_2_0  capacity_0             1
    make_2_1  balance_2_1             1
    make_2_1  link_2_1             1
    make_2_1  capacity_1             1
    make_2_2  balance_2_2             1
    make_2_2  link_2_2             1
    make_2_2  capacity_2             1
    make_2_3  balance_2_3             1
    make_2_3  link_2_3             1
    make_2_3  capacity_3             1
    make_2_4  balance_2_4             1
    make_2_4  link_2_4             1
    make_2_4  capacity_4             1
    make_2_5  balance_2_5             1
    make_2_5  link_2_5             1
    make_2_5  capacity_5             1
    make_2_6  balance_2_6             1
    make_2_6  link_2_6             1
    make_2_6  capacity_6             1
    make_2_7  balance_2_7             1
    make_2_7  link_2_7             1
    make_2_7  capacity_7             1
    make_2_8  balance_2_8             1
    make_2_8  link_2_8             1
    make_2_8  capacity_8             1
    make_2_9  balance_2_9             1
    make_2_9  link_2_9             1
    make_2_9  capacity_9             1
    make_2_10  balance_2_10             1
    make_2_10  link_2_10             1
    make_2_10  capacity_10             1
    make_2_11  balance_2_11             1
    make_2_11  link_2_11             1
    make_2_11  capacity_11             1
    make_2_12  balance_2_12             1
    make_2_12  link_2_12             1
    make_2_12  capacity_12             1
    make_2_13  balance_2_13             1
    make_2_13  link_2_13             1
    make_2_13  capacity_13             1
    make_2_14  balance_2_14             1
    make_2_14  link_2_14             1
    make_2_14  capacity_14             1
    make_2_15  balance_2_15             1
    make_2_15  link_2_15             1
    make_2_15  capacity_15             1
    make_3_0  balance_3_0             1
    make_3_0  link_3_0             1
    make_3_0  capacity_0             1
    make_3_1  balance_3_1             1
    make_3_1  link_3_1             1
    make_3_1  capacity_1             1
    make_3_2  balance_3_2             1
    make_3_2  link_3_2             1
    make_3_2  capacity_2             1
    make_3_3  balance_3_3             1
    make_3_3  link_3_3             1
    make_3_3  capacity_3             1
    make_3_4  balance_3_4             1
    make_3_4  link_3_4             1
    make_3_4  capacity_4             1
    make_3_5  balance_3_5             1
    make_3_5  link_3_5             1
    make_3_5  capacity_5             1
    make_3_6  balance_3_6             1
    make_3_6  link_3_6             1
    make_3_6  capacity_6             1
    make_3_7  balance_3_7             1
    make_3_7  link_3_7             1
    make_3_7  capacity_7             1
    make_3_8  balance_3_8             1
    make_3_8  link_3_8             1
    make_3_8  capacity_8             1
    make_3_9  balance_3_9             1
    make_3_9  link_3_9             1
    make_3_9  capacity_9             1
    make_3_10  balance_3_10             1
    make_3_10  link_3_10             1
    make_3_10  capacity_10             1
    make_3_11  balance_3_11             1
    make_3_11  link_3_11             1
    make_3_11  capacity_11             1
    make_3_12  balance_3_12             1
    make_3_12  link_3_12             1
    make_3_12  capacity_12             1
    make_3_13  balance_3_13             1
    make_3_13  link_3_13             1
    make_3_13  capacity_13             1
    make_3_14  balance_3_14             1
    make_3_14  link_3_14             1
    make_3_14  capacity_14             1
    make_3_15  balance_3_15             1
    make_3_15  link_3_15             1
    make_3_15  capacity_15             1
    make_4_0  balance_4_0             1
    make_4_0  link_4_0             1
    make_4_0  capacity_0             1
    make_4_1  balance_4_1             1
    make_4_1  link_4_1             1
    make_4_1  capacity_1             1
    make_4_2  balance_4_2             1
    make_4_2  link_4_2             1
    make_4_2  capacity_2             1
    make_4_3  balance_4_3             1
    make_4_3  link_4_3             1
    make_4_3  capacity_3             1
    make_4_4  balance_4_4             1
    make_4_4  link_4_4             1
    make_4_4  capacity_4             1
    make_4_5  balance_4_5             1
    make_4_5  link_4_5             1
    make_4_5  capacity_5             1
    make_4_6  balance_4_6             1
    make_4_6  link_4_6             1
    make_4_6  capacity_6             1
    make_4_7  balance_4_7             1
    make_4_7  link_4_7             1
    make_4_7  capacity_7             1
    make_4_8  balance_4_8             1
    make_4_8  link_4_8             1
    make_4_8  capacity_8             1
    make_4_9  balance_4_9             1
    make_4_9  link_4_9             1
    make_4_9  capacity_9             1
    make_4_10  balance_4_10             1
    make_4_10  link_4_10             1
    make_4_10  capacity_10             1
    make_4_11  balance_4_11             1
    make_4_11  link_4_11             1
    make_4_11  capacity_11             1
    make_4_12  balance_4_12             1
    make_4_12  link_4_12             1
    make_4_12  capacity_12             1
    make_4_13  balance_4_13             1
    make_4_13  link_4_13             1
    make_4_13  capacity_13             1
    make_4_14  balance_4_14             1
    make_4_14  link_4_14             1
    make_4_14  capacity_14             1
    make_4_15  balance_4_15             1
    make_4_15  link_4_15             1
    make_4_15  capacity_15             1
    make_5_0  balance_5_0             1
    make_5_0  link_5_0             1
    make_5_0  capacity_0             1
    make_5_1  balance_5_1             1
    make_5_1  link_5_1             1
    make_5_1  capacity_1             1
    make_5_2  balance_5_2             1
    make_5_2  link_5_2             1
    make_5_2  capacity_2             1
    make_5_3  balance_5_3             1
    make_5_3  link_5_3             1
    make_5_3  capacity_3             1
    make_5_4  balance_5_4             1
    make_5_4  link_5_4             1
    make_5_4  capacity_4             1
    make_5_5  balance_5_5             1
    make_5_5  link_5_5             1
    make_5_5  capacity_5             1
    make_5_6  balance_5_6             1
    make_5_6  link_5_6             1
    make_5_6  capacity_6             1
    make_5_7  balance_5_7             1
    make_5_7  link_5_7             1
    make_5_7  capacity_7             1
    make_5_8  balance_5_8             1
    make_5_8  link_5_8             1
    make_5_8  capacity_8             1
    make_5_9  balance_5_9             1
    make_5_9  link_5_9             1
    make_5_9  capacity_9             1
    make_5_10  balance_5_10             1
    make_5_10  link_5_10             1
    make_5_10  capacity_10             1
    make_5_11  balance_5_11             1
    make_5_11  link_5_11             1
    make_5_11  capacity_11             1
    make_5_12  balance_5_12             1
    make_5_12  link_5_12             1
    make_5_12  capacity_12             1
    make_5_13  balance_5_13             1
    make_5_13  link_5_13             1
    make_5_13  capacity_13             1
    make_5_14  balance_5_14             1
    make_5_14  link_5_14             1
    make_5_14  capacity_14             1
    make_5_15  balance_5_15             1
    make_5_15  link_5_15             1
    make_5_15  capacity_15             1
    make_6_0  balance_6_0             1
    make_6_0  link_6_0             1
    make_6_0  capacity_0             1
    make_6_1  balance_6_1             1
    make_6_1  link_6_1             1
    make_6_1  capacity_1             1
    make_6_2  balance_6_2             1
    make_6_2  link_6_2             1
    make_6_2  capacity_2             1
    make_6_3  balance_6_3             1
    make_6_3  link_6_3             1
    make_6_3  capacity_3             1
    make_6_4  balance_6_4             1
    make_6_4  link_6_4             1
    make_6_4  capacity_4             1
    make_6_5  balance_6_5             1
    make_6_5  link_6_5             1
    make_6_5  capacity_5             1
    make_6_6  balance_6_6             1
    make_6_6  link_6_6             1
    make_6_6  capacity_6             1
    make_6_7  balance_6_7             1
    make_6_7  link_6_7             1
    make_6_7  capacity_7             1
    make_6_8  balance_6_8             1
    make_6_8  link_6_8             1
    make_6_8  capacity_8             1
    make_6_9  balance_6_9             1
    make_6_9  link_6_9             1
    make_6_9  capacity_9             1
    make_6_10  balance_6_10             1
    make_6_10  link_6_10             1
    make_6_10  capacity_10             1
    make_6_11  balance_6_11             1
    make_6_11  link_6_11             1
    make_6_11  capacity_11             1
    make_6_12  balance_6_12             1
    make_6_12  link_6_12             1
    make_6_12  capacity_12             1
    make_6_13  balance_6_13             1
    make_6_13  link_6_13             1
    make_6_13  capacity_13             1
    make_6_14  balance_6_14             1
    make_6_14  link_6_14             1
    make_6_14  capacity_14             1
    make_6_15  balance_6_15             1
    make_6_15  link_6_15             1
    make_6_15  capacity_15             1
    make_7_0  balance_7_0             1
    make_7_0  link_7_0             1
    make_7_0  capacity_0             1
    make_7_1  balance_7_1             1
    make_7_1  link_7_1             1
    make_7_1  capacity_1             1
    make_7_2  balance_7_2             1
    make_7_2  link_7_2             1
    make_7_2  capacity_2             1
    make_7_3  balance_7_3             1
    make_7_3  link_7_3             1
    make_7_3  capacity_3             1
    make_7_4  balance_7_4             1
    make_7_4  link_7_4             1
    make_7_4  capacity_4             1
    make_7_5  balance_7_5             1
    make_7_5  link_7_5             1
    make_7_5  capacity_5             1
    make_7_6  balance_7_6             1
    make_7_6  link_7_6             1
    make_7_6  capacity_6             1
    make_7_7  balance_7_7             1
    make_7_7  link_7_7             1
    make_7_7  capacity_7             1
    make_7_8  balance_7_8             1
    make_7_8  link_7_8             1
    make_7_8  capacity_8             1
    make_7_9  balance_7_9             1
    make_7_9  link_7_9             1
    make_7_9  capacity_9             1
    make_7_10  balance_7_10             1
    make_7_10  link_7_10             1
    make_7_10  capacity_10             1
    make_7_11  balance_7_11             1
    make_7_11  link_7_11             1
    make_7_11  capacity_11             1
    make_7_12  balance_7_12             1
    make_7_12  link_7_12             1
    make_7_12  capacity_12             1
    make_7_13  balance_7_13             1
    make_7_13  link_7_13             1
    make_7_13  capacity_13             1
    make_7_14  balance_7_14             1
    make_7_14  link_7_14             1
    make_7_14  capacity_14             1
    make_7_15  balance_7_15             1
    make_7_15  link_7_15             1
    make_7_15  capacity_15             1
    make_8_0  balance_8_0             1
    make_8_0  link_8_0             1
    make_8_0  capacity_0             1
    make_8_1  balance_8_1             1
    make_8_1  link_8_1             1
    make_8_1  capacity_1             1
    make_8_2  balance_8_2             1
    make_8_2  link_8_2             1
    make_8_2  capacity_2             1
    make_8_3  balance_8_3             1
    make_8_3  link_8_3             1
    make_8_3  capacity_3             1
    make_8_4  balance_8_4             1
    make_8_4  link_8_4             1
    make_8_4  capacity_4             1
    make_8_5  balance_8_5             1
    make_8_5  link_8_5             1
    make_8_5  capacity_5             1
    make_8_6  balance_8_6             1
    make_8_6  link_8_6             1
    make_8_6  capacity_6             1
    make_8_7  balance_8_7             1
    make_8_7  link_8_7             1
    make_8_7  capacity_7             1
    make_8_8  balance_8_8             1
    make_8_8  link_8_8             1
    make_8_8  capacity_8             1
    make_8_9  balance_8_9             1
    make_8_9  link_8_9             1
    make_8_9  capacity_9             1
    make_8_10  balance_8_10             1
    make_8_10  link_8_10             1
    make_8_10  capacity_10             1
    make_8_11  balance_8_11             1
    make_8_11  link_8_11             1
    make_8_11  capacity_11             1
    make_8_12  balance_8_12             1
    make_8_12  link_8_12             1
    make_8_12  capacity_12             1
    make_8_13  balance_8_13             1
    make_8_13  link_8_13             1
    make_8_13  capacity_13             1
    make_8_14  balance_8_14             1
    make_8_14  link_8_14             1
    make_8_14  capacity_14             1
    make_8_15  balance_8_15             1
    make_8_15  link_8_15             1
    make_8_15  capacity_15             1
    make_9_0  balance_9_0             1
    make_9_0  link_9_0             1
    make_9_0  capacity_0             1
    make_9_1  balance_9_1             1
    make_9_1  link_9_1             1
    make_9_1  capacity_1             1
    make_9_2  balance_9_2             1
    make_9_2  link_9_2             1
    make_9_2  capacity_2             1
    make_9_3  balance_9_3             1
    make_9_3  link_9_3             1
    make_9_3  capacity_3             1
    make_9_4  balance_9_4             1
    make_9_4  link_9_4             1
    make_9_4  capacity_4             1
    make_9_5  balance_9_5             1
    make_9_5  link_9_5             1
    make_9_5  capacity_5             1
    make_9_6  balance_9_6             1
    make_9_6  link_9_6             1
    make_9_6  capacity_6             1
    make_9_7  balance_9_7             1
    make_9_7  link_9_7             1
    make_9_7  capacity_7             1
    make_9_8  balance_9_8             1
    make_9_8  link_9_8             1
    make_9_8  capacity_8             1
    make_9_9  balance_9_9             1
    make_9_9  link_9_9             1
    make_9_9  capacity_9             1
    make_9_10  balance_9_10             1
    make_9_10  link_9_10             1
    make_9_10  capacity_10             1
    make_9_11  balance_9_11             1
    make_9_11  link_9_11             1
    make_9_11  capacity_11             1
    make_9_12  balance_9_12             1
    make_9_12  link_9_12             1
    make_9_12  capacity_12             1
    make_9_13  balance_9_13             1
    make_9_13  link_9_13             1
    make_9_13  capacity_13             1
    make_9_14  balance_9_14             1
    make_9_14  link_9_14             1
    make_9_14  capacity_14             1
    make_9_15  balance_9_15             1
    make_9_15  link_9_15             1
    make_9_15  capacity_15             1
    make_10_0  balance_10_0             1
    make_10_0  link_10_0             1
    make_10_0  capacity_0             1
    make_10_1  balance_10_1             1
    make_10_1  link_10_1             1
    make_10_1  capacity_1             1
    make_10_2  balance_10_2             1
    make_10_2  link_10_2             1
    make_10_2  capacity_2             1
    make_10_3  balance_10_3             1
    make_10_3  link_10_3             1
    make_10_3  capacity_3             1
    make_10_4  balance_10_4             1
    make_10_4  link_10_4             1
    make_10_4  capacity_4             1
    make_10_5  balance_10_5             1
    make_10_5  link_10_5             1
    make_10_5  capacity_5             1
    make_10_6  balance_10_6             1
    make_10_6  link_10_6             1
    make_10_6  capacity_6             1
    make_10_7  balance_10_7             1
    make_10_7  link_10_7             1
    make_10_7  capacity_7             1
    make_10_8  balance_10_8             1
    make_10_8  link_10_8             1
    make_10_8  capacity_8             1
    make_10_9  balance_10_9             1
    make_10_9  link_10_9             1
    make_10_9  capacity_9             1
    make_10_10  balance_10_10             1
    make_10_10  link_10_10             1
    make_10_10  capacity_10             1
    make_10_11  balance_10_11             1
    make_10_11  link_10_11             1
    make_10_11  capacity_11             1
    make_10_12  balance_10_12             1
    make_10_12  link_10_12             1
    make_10_12  capacity_12             1
    make_10_13  balance_10_13             1
    make_10_13  link_10_13             1
    make_10_13  capacity_13             1
    make_10_14  balance_10_14             1
    make_10_14  link_10_14             1
    make_10_14  capacity_14             1
    make_10_15  balance_10_15             1
    make_10_15  link_10_15             1
    make_10_15  capacity_15             1
    make_11_0  balance_11_0             1
    make_11_0  link_11_0             1
    make_11_0  capacity_0             1
    make_11_1  balance_11_1             1
    make_11_1  link_11_1             1
    make_11_1  capacity_1             1
    make_11_2  balance_11_2             1
    make_11_2  link_11_2             1
    make_11_2  capacity_2             1
    make_11_3  balance_11_3             1
    make_11_3  link_11_3             1
    make_11_3  capacity_3             1
    make_11_4  balance_11_4             1
    make_11_4  link_11_4             1
    make_11_4  capacity_4             1
    make_11_5  balance_11_5             1
    make_11_5  link_11_5             1
    make_11_5  capacity_5             1
    make_11_6  balance_11_6             1
    make_11_6  link_11_6             1
    make_11_6  capacity_6             1
    make_11_7  balance_11_7             1
    make_11_7  link_11_7             1
    make_11_7  capacity_7             1
    make_11_8  balance_11_8             1
    make_11_8  link_11_8             1
    make_11_8  capacity_8             1
    make_11_9  balance_11_9             1
    make_11_9  link_11_9             1
    make_11_9  capacity_9             1
    make_11_10  balance_11_10             1
    make_11_10  link_11_10             1
    make_11_10  capacity_10             1
    make_11_11  balance_11_11             1
    make_11_11  link_11_11             1
    make_11_11  capacity_11             1
    make_11_12  balance_11_12             1
    make_11_12  link_11_12             1
    make_11_12  capacity_12             1
    make_11_13  balance_11_13             1
    make_11_13  link_11_13             1
    make_11_13  capacity_13             1
    make_11_14  balance_11_14             1
    make_11_14  link_11_14             1
    make_11_14  capacity_14             1
    make_11_15  balance_11_15             1
    make_11_15  link_11_15             1
    make_11_15  capacity_15             1
    make_12_0  balance_12_0             1
    make_12_0  link_12_0             1
    make_12_0  capacity_0             1
    make_12_1  balance_12_1             1
    make_12_1  link_12_1             1
    make_12_1  capacity_1             1
    make_12_2  balance_12_2             1
    make_12_2  link_12_2             1
    make_12_2  capacity_2             1
    make_12_3  balance_12_3             1
    make_12_3  link_12_3             1
    make_12_3  capacity_3             1
    make_12_4  balance_12_4             1
    make_12_4  link_12_4             1
    make_12_4  capacity_4             1
    make_12_5  balance_12_5             1
    make_12_5  link_12_5             1
    make_12_5  capacity_5             1
    make_12_6  balance_12_6             1
    make_12_6  link_12_6             1
    make_12_6  capacity_6             1
    make_12_7  balance_12_7             1
    make_12_7  link_12_7             1
    make_12_7  capacity_7             1
    make_12_8  balance_12_8             1
    make_12_8  link_12_8             1
    make_12_8  capacity_8             1
    make_12_9  balance_12_9             1
    make_12_9  link_12_9             1
    make_12_9  capacity_9             1
    make_12_10  balance_12_10             1
    make_12_10  link_12_10             1
    make_12_10  capacity_10             1
    make_12_11  balance_12_11             1
    make_12_11  link_12_11             1
    make_12_11  capacity_11             1
    make_12_12  balance_12_12             1
    make_12_12  link_12_12             1
    make_12_12  capacity_12             1
    make_12_13  balance_12_13             1
    make_12_13  link_12_13             1
    make_12_13  capacity_13             1
    make_12_14  balance_12_14             1
    make_12_14  link_12_14             1
    make_12_14  capacity_14             1
    make_12_15  balance_12_15             1
    make_12_15  link_12_15             1
    make_12_15  capacity_15             1
    make_13_0  balance_13_0             1
    make_13_0  link_13_0             1
    make_13_0  capacity_0             1
    make_13_1  balance_13_1             1
    make_13_1  link_13_1             1
    make_13_1  capacity_1             1
    make_13_2  balance_13_2             1
    make_13_2  link_13_2             1
    make_13_2  capacity_2             1
    make_13_3  balance_13_3             1
    make_13_3  link_13_3             1
    make_13_3  capacity_3             1
    make_13_4  balance_13_4             1
    make_13_4  link_13_4             1
    make_13_4  capacity_4             1
    make_13_5  balance_13_5             1
    make_13_5  link_13_5             1
    make_13_5  capacity_5             1
    make_13_6  balance_13_6             1
    make_13_6  link_13_6             1
    make_13_6  capacity_6             1
    make_13_7  balance_13_7             1
    make_13_7  link_13_7             1
    make_13_7  capacity_7             1
    make_13_8  balance_13_8             1
    make_13_8  link_13_8             1
    make_13_8  capacity_8             1
    make_13_9  balance_13_9             1
    make_13_9  link_13_9             1
    make_13_9  capacity_9             1
    make_13_10  balance_13_10             1
    make_13_10  link_13_10             1
    make_13_10  capacity_10             1
    make_13_11  balance_13_11             1
    make_13_11  link_13_11             1
    make_13_11  capacity_11             1
    make_13_12  balance_13_12             1
    make_13_12  link_13_12             1
    make_13_12  capacity_12             1
    make_13_13  balance_13_13             1
    make_13_13  link_13_13             1
    make_13_13  capacity_13             1
    make_13_14  balance_13_14             1
    make_13_14  link_13_14             1
    make_13_14  capacity_14             1
    make_13_15  balance_13_15             1
    make_13_15  link_13_15             1
    make_13_15  capacity_15             1
    make_14_0  balance_14_0             1
    make_14_0  link_14_0             1
    make_14_0  capacity_0             1
    make_14_1  balance_14_1             1
    make_14_1  link_14_1             1
    make_14_1  capacity_1             1
    make_14_2  balance_14_2             1
    make_14_2  link_14_2             1
    make_14_2  capacity_2             1
    make_14_3  balance_14_3             1
    make_14_3  link_14_3             1
    make_14_3  capacity_3             1
    make_14_4  balance_14_4             1
    make_14_4  link_14_4             1
    make_14_4  capacity_4             1
    make_14_5  balance_14_5             1
    make_14_5  link_14_5             1
    make_14_5  capacity_5             1
    make_14_6  balance_14_6             1
    make_14_6  link_14_6             1
    make_14_6  capacity_6             1
    make_14_7  balance_14_7             1
    make_14_7  link_14_7             1
    make_14_7  capacity_7             1
    make_14_8  balance_14_8             1
    make_14_8  link_14_8             1
    make_14_8  capacity_8             1
    make_14_9  balance_14_9             1
    make_14_9  link_14_9             1
    make_14_9  capacity_9             1
    make_14_10  balance_14_10             1
    make_14_10  link_14_10             1
    make_14_10  capacity_10             1
    make_14_11  balance_14_11             1
    make_14_11  link_14_11             1
    make_14_11  capacity_11             1
    make_14_12  balance_14_12             1
    make_14_12  link_14_12             1
    make_14_12  capacity_12             1
    make_14_13  balance_14_13             1
    make_14_13  link_14_13             1
    make_14_13  capacity_13             1
    make_14_14  balance_14_14             1
    make_14_14  link_14_14             1
    make_14_14  capacity_14             1
    make_14_15  balance_14_15             1
    make_14_15  link_14_15             1
    make_14_15  capacity_15             1
    make_15_0  balance_15_0             1
    make_15_0  link_15_0             1
    make_15_0  capacity_0             1
    make_15_1  balance_15_1             1
    make_15_1  link_15_1             1
    make_15_1  capacity_1             1
    make_15_2  balance_15_2             1
    make_15_2  link_15_2             1
    make_15_2  capacity_2             1
    make_15_3  balance_15_3             1
    make_15_3  link_15_3             1
    make_15_3  capacity_3             1
    make_15_4  balance_15_4             1
    make_15_4  link_15_4             1
    make_15_4  capacity_4             1
    make_15_5  balance_15_5             1
    make_15_5  link_15_5             1
    make_15_5  capacity_5             1
    make_15_6  balance_15_6             1
    make_15_6  link_15_6             1
    make_15_6  capacity_6             1
    make_15_7  balance_15_7             1
    make_15_7  link_15_7             1
    make_15_7  capacity_7             1
    make_15_8  balance_15_8             1
    make_15_8  link_15_8             1
    make_15_8  capacity_8             1
    make_15_9  balance_15_9             1
    make_15_9  link_15_9             1
    make_15_9  capacity_9             1
    make_15_10  balance_15_10             1
    make_15_10  link_15_10             1
    make_15_10  capacity_10             1
    make_15_11  balance_15_11             1
    make_15_11  link_15_11             1
    make_15_11  capacity_11             1
    make_15_12  balance_15_12             1
    make_15_12  link_15_12             1
    make_15_12  capacity_12             1
    make_15_13  balance_15_13             1
    make_15_13  link_15_13             1
    make_15_13  capacity_13             1
    make_15_14  balance_15_14             1
    make_15_14  link_15_14             1
    make_15_14  capacity_14             1
    make_15_15  balance_15_15             1
    make_15_15  link_15_15             1
    make_15_15  capacity_15             1
    make_16_0  balance_16_0             1
    make_16_0  link_16_0             1
    make_16_0  capacity_0             1
    make_16_1  balance_16_1             1
    make_16_1  link_16_1             1
    make_16_1  capacity_1             1
    make_16_2  balance_16_2             1
    make_16_2  link_16_2             1
    make_16_2  capacity_2             1
    make_16_3  balance_16_3             1
    make_16_3  link_16_3             1
    make_16_3  capacity_3             1
    make_16_4  balance_16_4             1
    make_16_4  link_16_4             1
    make_16_4  capacity_4             1
    make_16_5  balance_16_5             1
    make_16_5  link_16_5             1
    make_16_5  capacity_5             1
    make_16_6  balance_16_6             1
    make_16_6  link_16_6             1
    make_16_6  capacity_6             1
    make_16_7  balance_16_7             1
    make_16_7  link_16_7             1
    make_16_7  capacity_7             1
    make_16_8  balance_16_8             1
    make_16_8  link_16_8             1
    make_16_8  capacity_8             1
    make_16_9  balance_16_9             1
    make_16_9  link_16_9             1
    make_16_9  capacity_9             1
    make_16_10  balance_16_10             1
    make_16_10  link_16_10             1
    make_16_10  capacity_10             1
    make_16_11  balance_16_11             1
    make_16_11  link_16_11             1
    make_16_11  capacity_11             1
    make_16_12  balance_16_12             1
    make_16_12  link_16_12             1
    make_16_12  capacity_12             1
    make_16_13  balance_16_13             1
    make_16_13  link_16_13             1
    make_16_13  capacity_13             1
    make_16_14  balance_16_14             1
    make_16_14  link_16_14             1
    make_16_14  capacity_14             1
    make_16_15  balance_16_15             1
    make_16_15  link_16_15             1
    make_16_15  capacity_15             1
    make_17_0  balance_17_0             1
    make_17_0  link_17_0             1
    make_17_0  capacity_0             1
    make_17_1  balance_17_1             1
    make_17_1  link_17_1             1
    make_17_1  capacity_1             1
    make_17_2  balance_17_2             1
    make_17_2  link_17_2             1
    make_17_2  capacity_2             1
    make_17_3  balance_17_3             1
    make_17_3  link_17_3             1
    make_17_3  capacity_3             1
    make_17_4  balance_17_4             1
    make_17_4  link_17_4             1
    make_17_4  capacity_4             1
    make_17_5  balance_17_5             1
    make_17_5  link_17_5             1
    make_17_5  capacity_5             1
    make_17_6  balance_17_6             1
    make_17_6  link_17_6             1
    make_17_6  capacity_6             1
    make_17_7  balance_17_7             1
    make_17_7  link_17_7             1
    make_17_7  capacity_7             1
    make_17_8  balance_17_8             1
    make_17_8  link_17_8             1
    make_17_8  capacity_8             1
    make_17_9  balance_17_9             1
    make_17_9  link_17_9             1
    make_17_9  capacity_9             1
    make_17_10  balance_17_10             1
    make_17_10  link_17_10             1
    make_17_10  capacity_10             1
    make_17_11  balance_17_11             1
    make_17_11  link_17_11             1
    make_17_11  capacity_11             1
    make_17_12  balance_17_12             1
    make_17_12  link_17_12             1
    make_17_12  capacity_12             1
    make_17_13  balance_17_13             1
    make_17_13  link_17_13             1
    make_17_13  capacity_13             1
    make_17_14  balance_17_14             1
    make_17_14  link_17_14             1
    make_17_14  capacity_14             1
    make_17_15  balance_17_15             1
    make_17_15  link_17_15             1
    make_17_15  capacity_15             1
    make_18_0  balance_18_0             1
    make_18_0  link_18_0             1
    make_18_0  capacity_0             1
    make_18_1  balance_18_1             1
    make_18_1  link_18_1             1
    make_18_1  capacity_1             1
    make_18_2  balance_18_2             1
    make_18_2  link_18_2             1
    make_18_2  capacity_2             1
    make_18_3  balance_18_3             1
    make_18_3  link_18_3             1
    make_18_3  capacity_3             1
    make_18_4  balance_18_4             1
    make_18_4  link_18_4             1
    make_18_4  capacity_4             1
    make_18_5  balance_18_5             1
    make_18_5  link_18_5             1
    make_18_5  capacity_5             1
    make_18_6  balance_18_6             1
    make_18_6  link_18_6             1
    make_18_6  capacity_6             1
    make_18_7  balance_18_7             1
    make_18_7  link_18_7             1
    make_18_7  capacity_7             1
    make_18_8  balance_18_8             1
    make_18_8  link_18_8             1
    make_18_8  capacity_8             1
    make_18_9  balance_18_9             1
    make_18_9  link_18_9             1
    make_18_9  capacity_9             1
    make_18_10  balance_18_10             1
    make_18_10  link_18_10             1
    make_18_10  capacity_10             1
    make_18_11  balance_18_11             1
    make_18_11  link_18_11             1
    make_18_11  capacity_11             1
    make_18_12  balance_18_12             1
    make_18_12  link_18_12             1
    make_18_12  capacity_12             1
    make_18_13  balance_18_13             1
    make_18_13  link_18_13             1
    make_18_13  capacity_13             1
    make_18_14  balance_18_14             1
    make_18_14  link_18_14             1
    make_18_14  capacity_14             1
    make_18_15  balance_18_15             1
    make_18_15  link_18_15             1
    make_18_15  capacity_15             1
    make_19_0  balance_19_0             1
    make_19_0  link_19_0             1
    make_19_0  capacity_0             1
    make_19_1  balance_19_1             1
    make_19_1  link_19_1             1
    make_19_1  capacity_1             1
    make_19_2  balance_19_2             1
    make_19_2  link_19_2             1
    make_19_2  capacity_2             1
    make_19_3  balance_19_3             1
    make_19_3  link_19_3             1
    make_19_3  capacity_3             1
    make_19_4  balance_19_4             1
    make_19_4  link_19_4             1
    make_19_4  capacity_4             1
    make_19_5  balance_19_5             1
    make_19_5  link_19_5             1
    make_19_5  capacity_5             1
    make_19_6  balance_19_6             1
    make_19_6  link_19_6             1
    make_19_6  capacity_6             1
    make_19_7  balance_19_7             1
    make_19_7  link_19_7             1
    make_19_7  capacity_7             1
    make_19_8  balance_19_8             1
    make_19_8  link_19_8             1
    make_19_8  capacity_8             1
    make_19_9  balance_19_9             1
    make_19_9  link_19_9             1
    make_19_9  capacity_9             1
    make_19_10  balance_19_10             1
    make_19_10  link_19_10             1
    make_19_10  capacity_10             1
    make_19_11  balance_19_11             1
    make_19_11  link_19_11             1
    make_19_11  capacity_11             1
    make_19_12  balance_19_12             1
    make_19_12  link_19_12             1
    make_19_12  capacity_12             1
    make_19_13  balance_19_13             1
    make_19_13  link_19_13             1
    make_19_13  capacity_13             1
    make_19_14  balance_19_14             1
    make_19_14  link_19_14             1
    make_19_14  capacity_14             1
    make_19_15  balance_19_15             1
    make_19_15  link_19_15             1
    make_19_15  capacity_15             1
    make_20_0  balance_20_0             1
    make_20_0  link_20_0             1
    make_20_0  capacity_0             1
    make_20_1  balance_20_1             1
    make_20_1  link_20_1             1
    make_20_1  capacity_1             1
    make_20_2  balance_20_2             1
    make_20_2  link_20_2             1
    make_20_2  capacity_2             1
    make_20_3  balance_20_3             1
    make_20_3  link_20_3             1
    make_20_3  capacity_3             1
    make_20_4  balance_20_4             1
    make_20_4  link_20_4             1
    make_20_4  capacity_4             1
    make_20_5  balance_20_5             1
    make_20_5  link_20_5             1
    make_20_5  capacity_5             1
    make_20_6  balance_20_6             1
    make_20_6  link_20_6             1
    make_20_6  capacity_6             1
    make_20_7  balance_20_7             1
    make_20_7  link_20_7             1
    make_20_7  capacity_7             1
    make_20_8  balance_20_8             1
    make_20_8  link_20_8             1
    make_20_8  capacity_8             1
    make_20_9  balance_20_9             1
    make_20_9  link_20_9             1
    make_20_9  capacity_9             1
    make_20_10  balance_20_10             1
    make_20_10  link_20_10             1
    make_20_10  capacity_10             1
    make_20_11  balance_20_11             1
    make_20_11  link_20_11             1
    make_20_11  capacity_11             1
    make_20_12  balance_20_12             1
    make_20_12  link_20_12             1
    make_20_12  capacity_12             1
    make_20_13  balance_20_13             1
    make_20_13  link_20_13             1
    make_20_13  capacity_13             1
    make_20_14  balance_20_14             1
    make_20_14  link_20_14             1
    make_20_14  capacity_14             1
    make_20_15  balance_20_15             1
    make_20_15  link_20_15             1
    make_20_15  capacity_15             1
    make_21_0  balance_21_0             1
    make_21_0  link_21_0             1
    make_21_0  capacity_0             1
    make_21_1  balance_21_1             1
    make_21_1  link_21_1             1
    make_21_1  capacity_1             1
    make_21_2  balance_21_2             1
    make_21_2  link_21_2             1
    make_21_2  capacity_2             1
    make_21_3  balance_21_3             1
    make_21_3  link_21_3             1
    make_21_3  capacity_3             1
    make_21_4  balance_21_4             1
    make_21_4  link_21_4             1
    make_21_4  capacity_4             1
    make_21_5  balance_21_5             1
    make_21_5  link_21_5             1
    make_21_5  capacity_5             1
    make_21_6  balance_21_6             1
    make_21_6  link_21_6             1
    make_21_6  capacity_6             1
    make_21_7  balance_21_7             1
    make_21_7  link_21_7             1
    make_21_7  capacity_7             1
    make_21_8  balance_21_8             1
    make_21_8  link_21_8             1
    make_21_8  capacity_8             1
    make_21_9  balance_21_9             1
    make_21_9  link_21_9             1
    make_21_9  capacity_9             1
    make_21_10  balance_21_10             1
    make_21_10  link_21_10             1
    make_21_10  capacity_10             1
    make_21_11  balance_21_11             1
    make_21_11  link_21_11             1
    make_21_11  capacity_11             1
    make_21_12  balance_21_12             1
    make_21_12  link_21_12             1
    make_21_12  capacity_12             1
    make_21_13  balance_21_13             1
    make_21_13  link_21_13             1
    make_21_13  capacity_13             1
    make_21_14  balance_21_14             1
    make_21_14  link_21_14             1
    make_21_14  capacity_14             1
    make_21_15  balance_21_15             1
    make_21_15  link_21_15             1
    make_21_15  capacity_15             1
    make_22_0  balance_22_0             1
    make_22_0  link_22_0             1
    make_22_0  capacity_0             1
    make_22_1  balance_22_1             1
    make_22_1  link_22_1             1
    make_22_1  capacity_1             1
    make_22_2  balance_22_2             1
    make_22_2  link_22_2             1
    make_22_2  capacity_2             1
    make_22_3  balance_22_3             1
    make_22_3  link_22_3             1
    make_22_3  capacity_3             1
    make_22_4  balance_22_4             1
    make_22_4  link_22_4             1
    make_22_4  capacity_4             1
    make_22_5  balance_22_5             1
    make_22_5  link_22_5             1
    make_22_5  capacity_5             1
    make_22_6  balance_22_6             1
    make_22_6  link_22_6             1
    make_22_6  capacity_6             1
    make_22_7  balance_22_7             1
    make_22_7  link_22_7             1
    make_22_7  capacity_7             1
    make_22_8  balance_22_8             1
    make_22_8  link_22_8             1
    make_22_8  capacity_8             1
    make_22_9  balance_22_9             1
    make_22_9  link_22_9             1
    make_22_9  capacity_9             1
    make_22_10  balance_22_10             1
    make_22_10  link_22_10             1
    make_22_10  capacity_10             1
    make_22_11  balance_22_11             1
    make_22_11  link_22_11             1
    make_22_11  capacity_11             1
    make_22_12  balance_22_12             1
    make_22_12  link_22_12             1
    make_22_12  capacity_12             1
    make_22_13  balance_22_13             1
    make_22_13  link_22_13             1
    make_22_13  capacity_13             1
    make_22_14  balance_22_14             1
    make_22_14  link_22_14             1
    make_22_14  capacity_14             1
    make_22_15  balance_22_15             1
    make_22_15  link_22_15             1
    make_22_15  capacity_15             1
    make_23_0  balance_23_0             1
    make_23_0  link_23_0             1
    make_23_0  capacity_0             1
    make_23_1  balance_23_1             1
    make_23_1  link_23_1             1
    make_23_1  capacity_1             1
    make_23_2  balance_23_2             1
    make_23_2  link_23_2             1
    make_23_2  capacity_2             1
    make_23_3  balance_23_3             1
    make_23_3  link_23_3             1
    make_23_3  capacity_3             1
    make_23_4  balance_23_4             1
    make_23_4  link_23_4             1
    make_23_4  capacity_4             1
    make_23_5  balance_23_5             1
    make_23_5  link_23_5             1
    make_23_5  capacity_5             1
    make_23_6  balance_23_6             1
    make_23_6  link_23_6             1
    make_23_6  capacity_6             1
    make_23_7  balance_23_7             1
    make_23_7  link_23_7             1
    make_23_7  capacity_7             1
    make_23_8  balance_23_8             1
    make_23_8  link_23_8             1
    make_23_8  capacity_8             1
    make_23_9  balance_23_9             1
    make_23_9  link_23_9             1
    make_23_9  capacity_9             1
    make_23_10  balance_23_10             1
    make_23_10  link_23_10             1
    make_23_10  capacity_10             1
    make_23_11  balance_23_11             1
    make_23_11  link_23_11             1
    make_23_11  capacity_11             1
    make_23_12  balance_23_12             1
    make_23_12  link_23_12             1
    make_23_12  capacity_12             1
    make_23_13  balance_23_13             1
    make_23_13  link_23_13             1
    make_23_13  capacity_13             1
    make_23_14  balance_23_14             1
    make_23_14  link_23_14             1
    make_23_14  capacity_14             1
    make_23_15  balance_23_15             1
    make_23_15  link_23_15             1
    make_23_15  capacity_15             1
    stock_0_0  obj                  2
    stock_0_0  balance_0_0            -1
    stock_0_0  balance_0_1             1
    stock_0_1  obj                  2
    stock_0_1  balance_0_1            -1
    stock_0_1  balance_0_2             1
    stock_0_2  obj                  2
    stock_0_2  balance_0_2            -1
    stock_0_2  balance_0_3             1
    stock_0_3  obj                  2
    stock_0_3  balance_0_3            -1
    stock_0_3  balance_0_4             1
    stock_0_4  obj                  2
    stock_0_4  balance_0_4            -1
    stock_0_4  balance_0_5             1
    stock_0_5  obj                  2
    stock_0_5  balance_0_5            -1
    stock_0_5  balance_0_6             1
    stock_0_6  obj                  2
    stock_0_6  balance_0_6            -1
    stock_0_6  balance_0_7             1
    stock_0_7  obj                  2
    stock_0_7  balance_0_7            -1
    stock_0_7  balance_0_8             1
    stock_0_8  obj                  2
    stock_0_8  balance_0_8            -1
    stock_0_8  balance_0_9             1
    stock_0_9  obj                  2
    stock_0_9  balance_0_9            -1
    stock_0_9  balance_0_10             1
    stock_0_10  obj                  2
    stock_0_10  balance_0_10            -1
    stock_0_10  balance_0_11             1
    stock_0_11  obj                  2
    stock_0_11  balance_0_11            -1
    stock_0_11  balance_0_12             1
    stock_0_12  obj                  2
    stock_0_12  balance_0_12            -1
    stock_0_12  balance_0_13             1
    stock_0_13  obj                  2
    stock_0_13  balance_0_13            -1
    stock_0_13  balance_0_14             1
    stock_0_14  obj                  2
    stock_0_14  balance_0_14            -1
    stock_0_14  balance_0_15             1
    stock_0_15  obj                  2
    stock_0_15  balance_0_15            -1
    stock_1_0  obj                  5
    stock_1_0  balance_1_0            -1
    stock_1_0  balance_1_1             1
    stock_1_1  obj                  5
    stock_1_1  balance_1_1            -1
    stock_1_1  balance_1_2             1
    stock_1_2  obj                  5
    stock_1_2  balance_1_2            -1
    stock_1_2  balance_1_3             1
    stock_1_3  obj                  5
    stock_1_3  balance_1_3            -1
    stock_1_3  balance_1_4             1
    stock_1_4  obj                  5
    stock_1_4  balance_1_4            -1
    stock_1_4  balance_1_5             1
    stock_1_5  obj                  5
    stock_1_5  balance_1_5            -1
    stock_1_5  balance_1_6             1
    stock_1_6  obj                  5
    stock_1_6  balance_1_6            -1
    stock_1_6  balance_1_7             1
    stock_1_7  obj                  5
    stock_1_7  balance_1_7            -1
    stock_1_7  balance_1_8             1
    stock_1_8  obj                  5
    stock_1_8  balance_1_8            -1
    stock_1_8  balance_1_9             1
    stock_1_9  obj                  5
    stock_1_9  balance_1_9            -1
    stock_1_9  balance_1_10             1
    stock_1_10  obj                  5
    stock_1_10  balance_1_10            -1
    stock_1_10  balance_1_11             1
    stock_1_11  obj                  5
    stock_1_11  balance_1_11            -1
    stock_1_11  balance_1_12             1
    stock_1_12  obj                  5
    stock_1_12  balance_1_12            -1
    stock_1_12  balance_1_13             1
    stock_1_13  obj                  5
    stock_1_13  balance_1_13            -1
    stock_1_13  balance_1_14             1
    stock_1_14  obj                  5
    stock_1_14  balance_1_14            -1
    stock_1_14  balance_1_15             1
    stock_1_15  obj                  5
    stock_1_15  balance_1_15            -1
    stock_2_0  obj                  2
    stock_2_0  balance_2_0            -1
    stock_2_0  balance_2_1             1
    stock_2_1  obj                  2
    stock_2_1  balance_2_1            -1
    stock_2_1  balance_2_2             1
    stock_2_2  obj                  2
    stock_2_2  balance_2_2            -1
    stock_2_2  balance_2_3             1
    stock_2_3  obj                  2
    stock_2_3  balance_2_3            -1
    stock_2_3  balance_2_4             1
    stock_2_4  obj                  2
    stock_2_4  balance_2_4            -1
    stock_2_4  balance_2_5             1
    stock_2_5  obj                  2
    stock_2_5  balance_2_5            -1
    stock_2_5  balance_2_6             1
    stock_2_6  obj                  2
    stock_2_6  balance_2_6            -1
    stock_2_6  balance_2_7             1
    stock_2_7  obj                  2
    stock_2_7  balance_2_7            -1
    stock_2_7  balance_2_8             1
    stock_2_8  obj                  2
    stock_2_8  balance_2_8            -1
    stock_2_8  balance_2_9             1
    stock_2_9  obj                  2
    stock_2_9  balance_2_9            -1
    stock_2_9  balance_2_10             1
    stock_2_10  obj                  2
    stock_2_10  balance_2_10            -1
    stock_2_10  balance_2_11             1
    stock_2_11  obj                  2
    stock_2_11  balance_2_11            -1
    stock_2_11  balance_2_12             1
    stock_2_12  obj                  2
    stock_2_12  balance_2_12            -1
    stock_2_12  balance_2_13             1
    stock_2_13  obj                  2
    stock_2_13  balance_2_13            -1
    stock_2_13  balance_2_14             1
    stock_2_14  obj                  2
    stock_2_14  balance_2_14            -1
    stock_2_14  balance_2_15             1
    stock_2_15  obj                  2
    stock_2_15  balance_2_15            -1
    stock_3_0  obj                  2
    stock_3_0  balance_3_0            -1
    stock_3_0  balance_3_1             1
    stock_3_1  obj                  2
    stock_3_1  balance_3_1            -1
    stock_3_1  balance_3_2             1
    stock_3_2  obj                  2
    stock_3_2  balance_3_2            -1
    stock_3_2  balance_3_3             1
    stock_3_3  obj                  2
    stock_3_3  balance_3_3            -1
    stock_3_3  balance_3_4             1
    stock_3_4  obj                  2
    stock_3_4  balance_3_4            -1
    stock_3_4  balance_3_5             1
    stock_3_5  obj                  2
    stock_3_5  balance_3_5            -1
    stock_3_5  balance_3_6             1
    stock_3_6  obj                  2
    stock_3_6  balance_3_6            -1
    stock_3_6  balance_3_7             1
    stock_3_7  obj                  2
    stock_3_7  balance_3_7            -1
    stock_3_7  balance_3_8             1
    stock_3_8  obj                  2
    stock_3_8  balance_3_8            -1
    stock_3_8  balance_3_9             1
    stock_3_9  obj                  2
    stock_3_9  balance_3_9            -1
    stock_3_9  balance_3_10             1
    stock_3_10  obj                  2
    stock_3_10  balance_3_10            -1
    stock_3_10  balance_3_11             1
    stock_3_11  obj                  2
    stock_3_11  balance_3_11            -1
    stock_3_11  balance_3_12             1
    stock_3_12  obj                  2
    stock_3_12  balance_3_12            -1
    stock_3_12  balance_3_13             1
    stock_3_13  obj                  2
    stock_3_13  balance_3_13            -1
    stock_3_13  balance_3_14             1
    stock_3_14  obj                  2
    stock_3_14  balance_3_14            -1
    stock_3_14  balance_3_15             1
    stock_3_15  obj                  2
    stock_3_15  balance_3_15            -1
    stock_4_0  obj                  2
    stock_4_0  balance_4_0            -1
    stock_4_0  balance_4_1             1
    stock_4_1  obj                  2
    stock_4_1  balance_4_1            -1
    stock_4_1  balance_4_2             1
    stock_4_2  obj                  2
    stock_4_2  balance_4_2            -1
    stock_4_2  balance_4_3             1
    stock_4_3  obj                  2
    stock_4_3  balance_4_3            -1
    stock_4_3  balance_4_4             1
    stock_4_4  obj                  2
    stock_4_4  balance_4_4            -1
    stock_4_4  balance_4_5             1
    stock_4_5  obj                  2
    stock_4_5  balance_4_5            -1
    stock_4_5  balance_4_6             1
    stock_4_6  obj                  2
    stock_4_6  balance_4_6            -1
    stock_4_6  balance_4_7             1
    stock_4_7  obj                  2
    stock_4_7  balance_4_7            -1
    stock_4_7  balance_4_8             1
    stock_4_8  obj                  2
    stock_4_8  balance_4_8            -1
    stock_4_8  balance_4_9             1
    stock_4_9  obj                  2
    stock_4_9  balance_4_9            -1
    stock_4_9  balance_4_10             1
    stock_4_10  obj                  2
    stock_4_10  balance_4_10            -1
    stock_4_10  balance_4_11             1
    stock_4_11  obj                  2
    stock_4_11  balance_4_11            -1
    stock_4_11  balance_4_12             1
    stock_4_12  obj                  2
    stock_4_12  balance_4_12            -1
    stock_4_12  balance_4_13             1
    stock_4_13  obj                  2
    stock_4_13  balance_4_13            -1
    stock_4_13  balance_4_14             1
    stock_4_14  obj                  2
    stock_4_14  balance_4_14            -1
    stock_4_14  balance_4_15             1
    stock_4_15  obj                  2
    stock_4_15  balance_4_15            -1
    stock_5_0  obj                  5
    stock_5_0  balance_5_0            -1
    stock_5_0  balance_5_1             1
    stock_5_1  obj                  5
    stock_5_1  balance_5_1            -1
    stock_5_1  balance_5_2             1
    stock_5_2  obj                  5
    stock_5_2  balance_5_2            -1
    stock_5_2  balance_5_3             1
    stock_5_3  obj                  5
    stock_5_3  balance_5_3            -1
    stock_5_3  balance_5_4             1
    stock_5_4  obj                  5
    stock_5_4  balance_5_4            -1
    stock_5_4  balance_5_5             1
    stock_5_5  obj                  5
    stock_5_5  balance_5_5            -1
    stock_5_5  balance_5_6             1
    stock_5_6  obj                  5
    stock_5_6  balance_5_6            -1
    stock_5_6  balance_5_7             1
    stock_5_7  obj                  5
    stock_5_7  balance_5_7            -1
    stock_5_7  balance_5_8             1
    stock_5_8  obj                  5
    stock_5_8  balance_5_8            -1
    stock_5_8  balance_5_9             1
    stock_5_9  obj                  5
    stock_5_9  balance_5_9            -1
    stock_5_9  balance_5_10             1
    stock_5_10  obj                  5
    stock_5_10  balance_5_10            -1
    stock_5_10  balance_5_11             1
    stock_5_11  obj                  5
    stock_5_11  balance_5_11            -1
    stock_5_11  balance_5_12             1
    stock_5_12  obj                  5
    stock_5_12  balance_5_12            -1
    stock_5_12  balance_5_13             1
    stock_5_13  obj                  5
    stock_5_13  balance_5_13            -1
    stock_5_13  balance_5_14             1
    stock_5_14  obj                  5
    stock_5_14  balance_5_14            -1
    stock_5_14  balance_5_15             1
    stock_5_15  obj                  5
    stock_5_15  balance_5_15            -1
    stock_6_0  obj                  1
    stock_6_0  balance_6_0            -1
    stock_6_0  balance_6_1             1
    stock_6_1  obj                  1
    stock_6_1  balance_6_1            -1
    stock_6_1  balance_6_2             1
    stock_6_2  obj                  1
    stock_6_2  balance_6_2            -1
    stock_6_2  balance_6_3             1
    stock_6_3  obj                  1
    stock_6_3  balance_6_3            -1
    stock_6_3  balance_6_4             1
    stock_6_4  obj                  1
    stock_6_4  balance_6_4            -1
    stock_6_4  balance_6_5             1
    stock_6_5  obj                  1
    stock_6_5  balance_6_5            -1
    stock_6_5  balance_6_6             1
    stock_6_6  obj                  1
    stock_6_6  balance_6_6            -1
    stock_6_6  balance_6_7             1
    stock_6_7  obj                  1
    stock_6_7  balance_6_7            -1
    stock_6_7  balance_6_8             1
    stock_6_8  obj                  1
    stock_6_8  balance_6_8            -1
    stock_6_8  balance_6_9             1
    stock_6_9  obj                  1
    stock_6_9  balance_6_9            -1
    stock_6_9  balance_6_10             1
    stock_6_10  obj                  1
    stock_6_10  balance_6_10            -1
    stock_6_10  balance_6_11             1
    stock_6_11  obj                  1
    stock_6_11  balance_6_11            -1
    stock_6_11  balance_6_12             1
    stock_6_12  obj                  1
    stock_6_12  balance_6_12            -1
    stock_6_12  balance_6_13             1
    stock_6_13  obj                  1
    stock_6_13  balance_6_13            -1
    stock_6_13  balance_6_14             1
    stock_6_14  obj                  1
    stock_6_14  balance_6_14            -1
    stock_6_14  balance_6_15             1
    stock_6_15  obj                  1
    stock_6_15  balance_6_15            -1
    stock_7_0  obj                  2
    stock_7_0  balance_7_0            -1
    stock_7_0  balance_7_1             1
    stock_7_1  obj                  2
    stock_7_1  balance_7_1            -1
    stock_7_1  balance_7_2             1
    stock_7_2  obj                  2
    stock_7_2  balance_7_2            -1
    stock_7_2  balance_7_3             1
    stock_7_3  obj                  2
    stock_7_3  balance_7_3            -1
    stock_7_3  balance_7_4             1
    stock_7_4  obj                  2
    stock_7_4  balance_7_4            -1
    stock_7_4  balance_7_5             1
    stock_7_5  obj                  2
    stock_7_5  balance_7_5            -1
    stock_7_5  balance_7_6             1
    stock_7_6  obj                  2
    stock_7_6  balance_7_6            -1
    stock_7_6  balance_7_7             1
    stock_7_7  obj                  2
    stock_7_7  balance_7_7            -1
    stock_7_7  balance_7_8             1
    stock_7_8  obj                  2
    stock_7_8  balance_7_8            -1
    stock_7_8  balance_7_9             1
    stock_7_9  obj                  2
    stock_7_9  balance_7_9            -1
    stock_7_9  balance_7_10             1
    stock_7_10  obj                  2
    stock_7_10  balance_7_10            -1
    stock_7_10  balance_7_11             1
    stock_7_11  obj                  2
    stock_7_11  balance_7_11            -1
    stock_7_11  balance_7_12             1
    stock_7_12  obj                  2
    stock_7_12  balance_7_12            -1
    stock_7_12  balance_7_13             1
    stock_7_13  obj                  2
    stock_7_13  balance_7_13            -1
    stock_7_13  balance_7_14             1
    stock_7_14  obj                  2
    stock_7_14  balance_7_14            -1
    stock_7_14  balance_7_15             1
    stock_7_15  obj                  2
    stock_7_15  balance_7_15            -1
    stock_8_0  obj                  5
    stock_8_0  balance_8_0            -1
    stock_8_0  balance_8_1             1
    stock_8_1  obj                  5
    stock_8_1  balance_8_1            -1
    stock_8_1  balance_8_2             1
    stock_8_2  obj                  5
    stock_8_2  balance_8_2            -1
    stock_8_2  balance_8_3             1
    stock_8_3  obj                  5
    stock_8_3  balance_8_3            -1
    stock_8_3  balance_8_4             1
    stock_8_4  obj                  5
    stock_8_4  balance_8_4            -1
    stock_8_4  balance_8_5             1
    stock_8_5  obj                  5
    stock_8_5  balance_8_5            -1
    stock_8_5  balance_8_6             1
    stock_8_6  obj                  5
    stock_8_6  balance_8_6            -1
    stock_8_6  balance_8_7             1
    stock_8_7  obj                  5
    stock_8_7  balance_8_7            -1
    stock_8_7  balance_8_8             1
    stock_8_8  obj                  5
    stock_8_8  balance_8_8            -1
    stock_8_8  balance_8_9             1
    stock_8_9  obj                  5
    stock_8_9  balance_8_9            -1
    stock_8_9  balance_8_10             1
    stock_8_10  obj                  5
    stock_8_10  balance_8_10            -1
    stock_8_10  balance_8_11             1
    stock_8_11  obj                  5
    stock_8_11  balance_8_11            -1
    stock_8_11  balance_8_12             1
    stock_8_12  obj                  5
    stock_8_12  balance_8_12            -1
    stock_8_12  balance_8_13             1
    stock_8_13  obj                  5
    stock_8_13  balance_8_13            -1
    stock_8_13  balance_8_14             1
    stock_8_14  obj                  5
    stock_8_14  balance_8_14            -1
    stock_8_14  balance_8_15             1
    stock_8_15  obj                  5
    stock_8_15  balance_8_15            -1
    stock_9_0  obj                  3
    stock_9_0  balance_9_0            -1
    stock_9_0  balance_9_1             1
    stock_9_1  obj                  3
    stock_9_1  balance_9_1            -1
    stock_9_1  balance_9_2             1
    stock_9_2  obj                  3
    stock_9_2  balance_9_2            -1
    stock_9_2  balance_9_3             1
    stock_9_3  obj                  3
    stock_9_3  balance_9_3            -1
    stock_9_3  balance_9_4             1
    stock_9_4  obj                  3
    stock_9_4  balance_9_4            -1
    stock_9_4  balance_9_5             1
    stock_9_5  obj                  3
    stock_9_5  balance_9_5            -1
    stock_9_5  balance_9_6             1
    stock_9_6  obj                  3
    stock_9_6  balance_9_6            -1
    stock_9_6  balance_9_7             1
    stock_9_7  obj                  3
    stock_9_7  balance_9_7            -1
    stock_9_7  balance_9_8             1
    stock_9_8  obj                  3
    stock_9_8  balance_9_8            -1
    stock_9_8  balance_9_9             1
    stock_9_9  obj                  3
    stock_9_9  balance_9_9            -1
    stock_9_9  balance_9_10             1
    stock_9_10  obj                  3
    stock_9_10  balance_9_10            -1
    stock_9_10  balance_9_11             1
    stock_9_11  obj                  3
    stock_9_11  balance_9_11            -1
    stock_9_11  balance_9_12             1
    stock_9_12  obj                  3
    stock_9_12  balance_9_12            -1
    stock_9_12  balance_9_13             1
    stock_9_13  obj                  3
    stock_9_13  balance_9_13            -1
    stock_9_13  balance_9_14             1
    stock_9_14  obj                  3
    stock_9_14  balance_9_14            -1
    stock_9_14  balance_9_15             1
    stock_9_15  obj                  3
    stock_9_15  balance_9_15            -1
    stock_10_0  obj                  1
    stock_10_0  balance_10_0            -1
    stock_10_0  balance_10_1             1
    stock_10_1  obj                  1
    stock_10_1  balance_10_1            -1
    stock_10_1  balance_10_2             1
    stock_10_2  obj                  1
    stock_10_2  balance_10_2            -1
    stock_10_2  balance_10_3             1
    stock_10_3  obj                  1
    stock_10_3  balance_10_3            -1
    stock_10_3  balance_10_4             1
    stock_10_4  obj                  1
    stock_10_4  balance_10_4            -1
    stock_10_4  balance_10_5             1
    stock_10_5  obj                  1
    stock_10_5  balance_10_5            -1
    stock_10_5  balance_10_6             1
    stock_10_6  obj                  1
    stock_10_6  balance_10_6            -1
    stock_10_6  balance_10_7             1
    stock_10_7  obj                  1
    stock_10_7  balance_10_7            -1
    stock_10_7  balance_10_8             1
    stock_10_8  obj                  1
    stock_10_8  balance_10_8            -1
    stock_10_8  balance_10_9             1
    stock_10_9  obj                  1
    stock_10_9  balance_10_9            -1
    stock_10_9  balance_10_10             1
    stock_10_10  obj                  1
    stock_10_10  balance_10_10            -1
    stock_10_10  balance_10_11             1
    stock_10_11  obj                  1
    stock_10_11  balance_10_11            -1
    stock_10_11  balance_10_12             1
    stock_10_12  obj                  1
    stock_10_12  balance_10_12            -1
    stock_10_12  balance_10_13             1
    stock_10_13  obj                  1
    stock_10_13  balance_10_13            -1
    stock_10_13  balance_10_14             1
    stock_10_14  obj                  1
    stock_10_14  balance_10_14            -1
    stock_10_14  balance_10_15             1
    stock_10_15  obj                  1
    stock_10_15  balance_10_15            -1
    stock_11_0  obj                  1
    stock_11_0  balance_11_0            -1
    stock_11_0  balance_11_1             1
    stock_11_1  obj                  1
    stock_11_1  balance_11_1            -1
    stock_11_1  balance_11_2             1
    stock_11_2  obj                  1
    stock_11_2  balance_11_2            -1
    stock_11_2  balance_11_3             1
    stock_11_3  obj                  1
    stock_11_3  balance_11_3            -1
    stock_11_3  balance_11_4             1
    stock_11_4  obj                  1
    stock_11_4  balance_11_4            -1
    stock_11_4  balance_11_5             1
    stock_11_5  obj                  1
    stock_11_5  balance_11_5            -1
    stock_11_5  balance_11_6             1
    stock_11_6  obj                  1
    stock_11_6  balance_11_6            -1
    stock_11_6  balance_11_7             1
    stock_11_7  obj                  1
    stock_11_7  balance_11_7            -1
    stock_11_7  balance_11_8             1
    stock_11_8  obj                  1
    stock_11_8  balance_11_8            -1
    stock_11_8  balance_11_9             1
    stock_11_9  obj                  1
    stock_11_9  balance_11_9            -1
    stock_11_9  balance_11_10             1
    stock_11_10  obj                  1
    stock_11_10  balance_11_10            -1
    stock_11_10  balance_11_11             1
    stock_11_11  obj                  1
    stock_11_11  balance_11_11            -1
    stock_11_11  balance_11_12             1
    stock_11_12  obj                  1
    stock_11_12  balance_11_12            -1
    stock_11_12  balance_11_13             1
    stock_11_13  obj                  1
    stock_11_13  balance_11_13            -1
    stock_11_13  balance_11_14             1
    stock_11_14  obj                  1
    stock_11_14  balance_11_14            -1
    stock_11_14  balance_11_15             1
    stock_11_15  obj                  1
    stock_11_15  balance_11_15            -1
    stock_12_0  obj                  5
    stock_12_0  balance_12_0            -1
    stock_12_0  balance_12_1             1
    stock_12_1  obj                  5
    stock_12_1  balance_12_1            -1
    stock_12_1  balance_12_2             1
    stock_12_2  obj                  5
    stock_12_2  balance_12_2            -1
    stock_12_2  balance_12_3             1
    stock_12_3  obj                  5
    stock_12_3  balance_12_3            -1
    stock_12_3  balance_12_4             1
    stock_12_4  obj                  5
    stock_12_4  balance_12_4            -1
    stock_12_4  balance_12_5             1
    stock_12_5  obj                  5
    stock_12_5  balance_12_5            -1
    stock_12_5  balance_12_6             1
    stock_12_6  obj                  5
    stock_12_6  balance_12_6            -1
    stock_12_6  balance_12_7             1
    stock_12_7  obj                  5
    stock_12_7  balance_12_7            -1
    stock_12_7  balance_12_8             1
    stock_12_8  obj                  5
    stock_12_8  balance_12_8            -1
    stock_12_8  balance_12_9             1
    stock_12_9  obj                  5
    stock_12_9  balance_12_9            -1
    stock_12_9  balance_12_10             1
    stock_12_10  obj                  5
    stock_12_10  balance_12_10            -1
    stock_12_10  balance_12_11             1
    stock_12_11  obj                  5
    stock_12_11  balance_12_11            -1
    stock_12_11  balance_12_12             1
    stock_12_12  obj                  5
    stock_12_12  balance_12_12            -1
    stock_12_12  balance_12_13             1
    stock_12_13  obj                  5
    stock_12_13  balance_12_13            -1
    stock_12_13  balance_12_14             1
    stock_12_14  obj                  5
    stock_12_14  balance_12_14            -1
    stock_12_14  balance_12_15             1
    stock_12_15  obj                  5
    stock_12_15  balance_12_15            -1
    stock_13_0  obj                  5
    stock_13_0  balance_13_0            -1
    stock_13_0  balance_13_1             1
    stock_13_1  obj                  5
    stock_13_1  balance_13_1            -1
    stock_13_1  balance_13_2             1
    stock_13_2  obj                  5
    stock_13_2  balance_13_2            -1
    stock_13_2  balance_13_3             1
    stock_13_3  obj                  5
    stock_13_3  balance_13_3            -1
    stock_13_3  balance_13_4             1
    stock_13_4  obj                  5
    stock_13_4  balance_13_4            -1
    stock_13_4  balance_13_5             1
    stock_13_5  obj                  5
    stock_13_5  balance_13_5            -1
    stock_13_5  balance_13_6             1
    stock_13_6  obj                  5
    stock_13_6  balance_13_6            -1
    stock_13_6  balance_13_7             1
    stock_13_7  obj                  5
    stock_13_7  balance_13_7            -1
    stock_13_7  balance_13_8             1
    stock_13_8  obj                  5
    stock_13_8  balance_13_8            -1
    stock_13_8  balance_13_9             1
    stock_13_9  obj                  5
    stock_13_9  balance_13_9            -1
    stock_13_9  balance_13_10             1
    stock_13_10  obj                  5
    stock_13_10  balance_13_10            -1
    stock_13_10  balance_13_11             1
    stock_13_11  obj                  5
    stock_13_11  balance_13_11            -1
    stock_13_11  balance_13_12             1
    stock_13_12  obj                  5
    stock_13_12  balance_13_12            -1
    stock_13_12  balance_13_13             1
    stock_13_13  obj                  5
    stock_13_13  balance_13_13            -1
    stock_13_13  balance_13_14             1
    stock_13_14  obj                  5
    stock_13_14  balance_13_14            -1
    stock_13_14  balance_13_15             1
    stock_13_15  obj                  5
    stock_13_15  balance_13_15            -1
    stock_14_0  obj                  4
    stock_14_0  balance_14_0            -1
    stock_14_0  balance_14_1             1
    stock_14_1  obj                  4
    stock_14_1  balance_14_1            -1
    stock_14_1  balance_14_2             1
    stock_14_2  obj                  4
    stock_14_2  balance_14_2            -1
    stock_14_2  balance_14_3             1
    stock_14_3  obj                  4
    stock_14_3  balance_14_3            -1
    stock_14_3  balance_14_4             1
    stock_14_4  obj                  4
    stock_14_4  balance_14_4            -1
    stock_14_4  balance_14_5             1
    stock_14_5  obj                  4
    stock_14_5  balance_14_5            -1
    stock_14_5  balance_14_6             1
    stock_14_6  obj                  4
    stock_14_6  balance_14_6            -1
    stock_14_6  balance_14_7             1
    stock_14_7  obj                  4
    stock_14_7  balance_14_7            -1
    stock_14_7  balance_14_8             1
    stock_14_8  obj                  4
    stock_14_8  balance_14_8            -1
    stock_14_8  balance_14_9             1
    stock_14_9  obj                  4
    stock_14_9  balance_14_9            -1
    stock_14_9  balance_14_10             1
    stock_14_10  obj                  4
    stock_14_10  balance_14_10            -1
    stock_14_10  balance_14_11             1
    stock_14_11  obj                  4
    stock_14_11  balance_14_11            -1
    stock_14_11  balance_14_12             1
    stock_14_12  obj                  4
    stock_14_12  balance_14_12            -1
    stock_14_12  balance_14_13             1
    stock_14_13  obj                  4
    stock_14_13  balance_14_13            -1
    stock_14_13  balance_14_14             1
    stock_14_14  obj                  4
    stock_14_14  balance_14_14            -1
    stock_14_14  balance_14_15             1
    stock_14_15  obj                  4
    stock_14_15  balance_14_15            -1
    stock_15_0  obj                  2
    stock_15_0  balance_15_0            -1
    stock_15_0  balance_15_1             1
    stock_15_1  obj                  2
    stock_15_1  balance_15_1            -1
    stock_15_1  balance_15_2             1
    stock_15_2  obj                  2
    stock_15_2  balance_15_2            -1
    stock_15_2  balance_15_3             1
    stock_15_3  obj                  2
    stock_15_3  balance_15_3            -1
    stock_15_3  balance_15_4             1
    stock_15_4  obj                  2
    stock_15_4  balance_15_4            -1
    stock_15_4  balance_15_5             1
    stock_15_5  obj                  2
    stock_15_5  balance_15_5            -1
    stock_15_5  balance_15_6             1
    stock_15_6  obj                  2
    stock_15_6  balance_15_6            -1
    stock_15_6  balance_15_7             1
    stock_15_7  obj                  2
    stock_15_7  balance_15_7            -1
    stock_15_7  balance_15_8             1
    stock_15_8  obj                  2
    stock_15_8  balance_15_8            -1
    stock_15_8  balance_15_9             1
    stock_15_9  obj                  2
    stock_15_9  balance_15_9            -1
    stock_15_9  balance_15_10             1
    stock_15_10  obj                  2
    stock_15_10  balance_15_10            -1
    stock_15_10  balance_15_11             1
    stock_15_11  obj                  2
    stock_15_11  balance_15_11            -1
    stock_15_11  balance_15_12             1
    stock_15_12  obj                  2
    stock_15_12  balance_15_12            -1
    stock_15_12  balance_15_13             1
    stock_15_13  obj                  2
    stock_15_13  balance_15_13            -1
    stock_15_13  balance_15_14             1
    stock_15_14  obj                  2
    stock_15_14  balance_15_14            -1
    stock_15_14  balance_15_15             1
    stock_15_15  obj                  2
    stock_15_15  balance_15_15            -1
    stock_16_0  obj                  1
    stock_16_0  balance_16_0            -1
    stock_16_0  balance_16_1             1
    stock_16_1  obj                  1
    stock_16_1  balance_16_1            -1
    stock_16_1  balance_16_2             1
    stock_16_2  obj                  1
    stock_16_2  balance_16_2            -1
    stock_16_2  balance_16_3             1
    stock_16_3  obj                  1
    stock_16_3  balance_16_3            -1
    stock_16_3  balance_16_4             1
    stock_16_4  obj                  1
    stock_16_4  balance_16_4            -1
    stock_16_4  balance_16_5             1
    stock_16_5  obj                  1
    stock_16_5  balance_16_5            -1
    stock_16_5  balance_16_6             1
    stock_16_6  obj                  1
    stock_16_6  balance_16_6            -1
    stock_16_6  balance_16_7             1
    stock_16_7  obj                  1
    stock_16_7  balance_16_7            -1
    stock_16_7  balance_16_8             1
    stock_16_8  obj                  1
    stock_16_8  balance_16_8            -1
    stock_16_8  balance_16_9             1
    stock_16_9  obj                  1
    stock_16_9  balance_16_9            -1
    stock_16_9  balance_16_10             1
    stock_16_10  obj                  1
    stock_16_10  balance_16_10            -1
    stock_16_10  balance_16_11             1
    stock_16_11  obj                  1
    stock_16_11  balance_16_11            -1
    stock_16_11  balance_16_12             1
    stock_16_12  obj                  1
    stock_16_12  balance_16_12            -1
    stock_16_12  balance_16_13             1
    stock_16_13  obj                  1
    stock_16_13  balance_16_13            -1
    stock_16_13  balance_16_14             1
    stock_16_14  obj                  1
    stock_16_14  balance_16_14            -1
    stock_16_14  balance_16_15             1
    stock_16_15  obj                  1
    stock_16_15  balance_16_15            -1
    stock_17_0  obj                  4
    stock_17_0  balance_17_0            -1
    stock_17_0  balance_17_1             1
    stock_17_1  obj                  4
    stock_17_1  balance_17_1            -1
    stock_17_1  balance_17_2             1
    stock_17_2  obj                  4
    stock_17_2  balance_17_2            -1
    stock_17_2  balance_17_3             1
    stock_17_3  obj                  4
    stock_17_3  balance_17_3            -1
    stock_17_3  balance_17_4             1
    stock_17_4  obj                  4
    stock_17_4  balance_17_4            -1
    stock_17_4  balance_17_5             1
    stock_17_5  obj                  4
    stock_17_5  balance_17_5            -1
    stock_17_5  balance_17_6             1
    stock_17_6  obj                  4
    stock_17_6  balance_17_6            -1
    stock_17_6  balance_17_7             1
    stock_17_7  obj                  4
    stock_17_7  balance_17_7            -1
    stock_17_7  balance_17_8             1
    stock_17_8  obj                  4
    stock_17_8  balance_17_8            -1
    stock_17_8  balance_17_9             1
    stock_17_9  obj                  4
    stock_17_9  balance_17_9            -1
    stock_17_9  balance_17_10             1
    stock_17_10  obj                  4
    stock_17_10  balance_17_10            -1
    stock_17_10  balance_17_11             1
    stock_17_11  obj                  4
    stock_17_11  balance_17_11            -1
    stock_17_11  balance_17_12             1
    stock_17_12  obj                  4
    stock_17_12  balance_17_12            -1
    stock_17_12  balance_17_13             1
    stock_17_13  obj                  4
    stock_17_13  balance_17_13            -1
    stock_17_13  balance_17_14             1
    stock_17_14  obj                  4
    stock_17_14  balance_17_14            -1
    stock_17_14  balance_17_15             1
    stock_17_15  obj                  4
    stock_17_15  balance_17_15            -1
    stock_18_0  obj                  5
    stock_18_0  balance_18_0            -1
    stock_18_0  balance_18_1             1
    stock_18_1  obj                  5
    stock_18_1  balance_18_1            -1
    stock_18_1  balance_18_2             1
    stock_18_2  obj                  5
    stock_18_2  balance_18_2            -1
    stock_18_2  balance_18_3             1
    stock_18_3  obj                  5
    stock_18_3  balance_18_3            -1
    stock_18_3  balance_18_4             1
    stock_18_4  obj                  5
    stock_18_4  balance_18_4            -1
    stock_18_4  balance_18_5             1
    stock_18_5  obj                  5
    stock_18_5  balance_18_5            -1
    stock_18_5  balance_18_6             1
    stock_18_6  obj                  5
    stock_18_6  balance_18_6            -1
    stock_18_6  balance_18_7             1
    stock_18_7  obj                  5
    stock_18_7  balance_18_7            -1
    stock_18_7  balance_18_8             1
    stock_18_8  obj                  5
    stock_18_8  balance_18_8            -1
    stock_18_8  balance_18_9             1
    stock_18_9  obj                  5
    stock_18_9  balance_18_9            -1
    stock_18_9  balance_18_10             1
    stock_18_10  obj                  5
    stock_18_10  balance_18_10            -1
    stock_18_10  balance_18_11             1
    stock_18_11  obj                  5
    stock_18_11  balance_18_11            -1
    stock_18_11  balance_18_12             1
    stock_18_12  obj                  5
    stock_18_12  balance_18_12            -1
    stock_18_12  balance_18_13             1
    stock_18_13  obj                  5
    stock_18_13  balance_18_13            -1
    stock_18_13  balance_18_14             1
    stock_18_14  obj                  5
    stock_18_14  balance_18_14            -1
    stock_18_14  balance_18_15             1
    stock_18_15  obj                  5
    stock_18_15  balance_18_15            -1
    stock_19_0  obj                  2
    stock_19_0  balance_19_0            -1
    stock_19_0  balance_19_1             1
    stock_19_1  obj                  2
    stock_19_1  balance_19_1            -1
    stock_19_1  balance_19_2             1
    stock_19_2  obj                  2
    stock_19_2  balance_19_2            -1
    stock_19_2  balance_19_3             1
    stock_19_3  obj                  2
    stock_19_3  balance_19_3            -1
    stock_19_3  balance_19_4             1
    stock_19_4  obj                  2
    stock_19_4  balance_19_4            -1
    stock_19_4  balance_19_5             1
    stock_19_5  obj                  2
    stock_19_5  balance_19_5            -1
    stock_19_5  balance_19_6             1
    stock_19_6  obj                  2
    stock_19_6  balance_19_6            -1
    stock_19_6  balance_19_7             1
    stock_19_7  obj                  2
    stock_19_7  balance_19_7            -1
    stock_19_7  balance_19_8             1
    stock_19_8  obj                  2
    stock_19_8  balance_19_8            -1
    stock_19_8  balance_19_9             1
    stock_19_9  obj                  2
    stock_19_9  balance_19_9            -1
    stock_19_9  balance_19_10             1
    stock_19_10  obj                  2
    stock_19_10  balance_19_10            -1
    stock_19_10  balance_19_11             1
    stock_19_11  obj                  2
    stock_19_11  balance_19_11            -1
    stock_19_11  balance_19_12             1
    stock_19_12  obj                  2
    stock_19_12  balance_19_12            -1
    stock_19_12  balance_19_13             1
    stock_19_13  obj                  2
    stock_19_13  balance_19_13            -1
    stock_19_13  balance_19_14             1
    stock_19_14  obj                  2
    stock_19_14  balance_19_14            -1
    stock_19_14  balance_19_15             1
    stock_19_15  obj                  2
    stock_19_15  balance_19_15            -1
    stock_20_0  obj                  1
    stock_20_0  balance_20_0            -1
    stock_20_0  balance_20_1             1
    stock_20_1  obj                  1
    stock_20_1  balance_20_1            -1
    stock_20_1  balance_20_2             1
    stock_20_2  obj                  1
    stock_20_2  balance_20_2            -1
    stock_20_2  balance_20_3             1
    stock_20_3  obj                  1
    stock_20_3  balance_20_3            -1
    stock_20_3  balance_20_4             1
    stock_20_4  obj                  1
    stock_20_4  balance_20_4            -1
    stock_20_4  balance_20_5             1
    stock_20_5  obj                  1
    stock_20_5  balance_20_5            -1
    stock_20_5  balance_20_6             1
    stock_20_6  obj                  1
    stock_20_6  balance_20_6            -1
    stock_20_6  balance_20_7             1
    stock_20_7  obj                  1
    stock_20_7  balance_20_7            -1
    stock_20_7  balance_20_8             1
    stock_20_8  obj                  1
    stock_20_8  balance_20_8            -1
    stock_20_8  balance_20_9             1
    stock_20_9  obj                  1
    stock_20_9  balance_20_9            -1
    stock_20_9  balance_20_10             1
    stock_20_10  obj                  1
    stock_20_10  balance_20_10            -1
    stock_20_10  balance_20_11             1
    stock_20_11  obj                  1
    stock_20_11  balance_20_11            -1
    stock_20_11  balance_20_12             1
    stock_20_12  obj                  1
    stock_20_12  balance_20_12            -1
    stock_20_12  balance_20_13             1
    stock_20_13  obj                  1
    stock_20_13  balance_20_13            -1
    stock_20_13  balance_20_14             1
    stock_20_14  obj                  1
    stock_20_14  balance_20_14            -1
    stock_20_14  balance_20_15             1
    stock_20_15  obj                  1
    stock_20_15  balance_20_15            -1
    stock_21_0  obj                  2
    stock_21_0  balance_21_0            -1
    stock_21_0  balance_21_1             1
    stock_21_1  obj                  2
    stock_21_1  balance_21_1            -1
    stock_21_1  balance_21_2             1
    stock_21_2  obj                  2
    stock_21_2  balance_21_2            -1
    stock_21_2  balance_21_3             1
    stock_21_3  obj                  2
    stock_21_3  balance_21_3            -1
    stock_21_3  balance_21_4             1
    stock_21_4  obj                  2
    stock_21_4  balance_21_4            -1
    stock_21_4  balance_21_5             1
    stock_21_5  obj                  2
    stock_21_5  balance_21_5            -1
    stock_21_5  balance_21_6             1
    stock_21_6  obj                  2
    stock_21_6  balance_21_6            -1
    stock_21_6  balance_21_7             1
    stock_21_7  obj                  2
    stock_21_7  balance_21_7            -1
    stock_21_7  balance_21_8             1
    stock_21_8  obj                  2
    stock_21_8  balance_21_8            -1
    stock_21_8  balance_21_9             1
    stock_21_9  obj                  2
    stock_21_9  balance_21_9            -1
    stock_21_9  balance_21_10             1
    stock_21_10  obj                  2
    stock_21_10  balance_21_10            -1
    stock_21_10  balance_21_11             1
    stock_21_11  obj                  2
    stock_21_11  balance_21_11            -1
    stock_21_11  balance_21_12             1
    stock_21_12  obj                  2
    stock_21_12  balance_21_12            -1
    stock_21_12  balance_21_13             1
    stock_21_13  obj                  2
    stock_21_13  balance_21_13            -1
    stock_21_13  balance_21_14             1
    stock_21_14  obj                  2
    stock_21_14  balance_21_14            -1
    stock_21_14  balance_21_15             1
    stock_21_15  obj                  2
    stock_21_15  balance_21_15            -1
    stock_22_0  obj                  2
    stock_22_0  balance_22_0            -1
    stock_22_0  balance_22_1             1
    stock_22_1  obj                  2
    stock_22_1  balance_22_1            -1
    stock_22_1  balance_22_2             1
    stock_22_2  obj                  2
    stock_22_2  balance_22_2            -1
    stock_22_2  balance_22_3             1
    stock_22_3  obj                  2
    stock_22_3  balance_22_3            -1
    stock_22_3  balance_22_4             1
    stock_22_4  obj                  2
    stock_22_4  balance_22_4            -1
    stock_22_4  balance_22_5             1
    stock_22_5  obj                  2
    stock_22_5  balance_22_5            -1
    stock_22_5  balance_22_6             1
    stock_22_6  obj                  2
    stock_22_6  balance_22_6            -1
    stock_22_6  balance_22_7             1
    stock_22_7  obj                  2
    stock_22_7  balance_22_7            -1
    stock_22_7  balance_22_8             1
    stock_22_8  obj                  2
    stock_22_8  balance_22_8            -1
    stock_22_8  balance_22_9             1
    stock_22_9  obj                  2
    stock_22_9  balance_22_9            -1
    stock_22_9  balance_22_10             1
    stock_22_10  obj                  2
    stock_22_10  balance_22_10            -1
    stock_22_10  balance_22_11             1
    stock_22_11  obj                  2
    stock_22_11  balance_22_11            -1
    stock_22_11  balance_22_12             1
    stock_22_12  obj                  2
    stock_22_12  balance_22_12            -1
    stock_22_12  balance_22_13             1
    stock_22_13  obj                  2
    stock_22_13  balance_22_13            -1
    stock_22_13  balance_22_14             1
    stock_22_14  obj                  2
    stock_22_14  balance_22_14            -1
    stock_22_14  balance_22_15             1
    stock_22_15  obj                  2
    stock_22_15  balance_22_15            -1
    stock_23_0  obj                  2
    stock_23_0  balance_23_0            -1
    stock_23_0  balance_23_1             1
    stock_23_1  obj                  2
    stock_23_1  balance_23_1            -1
    stock_23_1  balance_23_2             1
    stock_23_2  obj                  2
    stock_23_2  balance_23_2            -1
    stock_23_2  balance_23_3             1
    stock_23_3  obj                  2
    stock_23_3  balance_23_3            -1
    stock_23_3  balance_23_4             1
    stock_23_4  obj                  2
    stock_23_4  balance_23_4            -1
    stock_23_4  balance_23_5             1
    stock_23_5  obj                  2
    stock_23_5  balance_23_5            -1
    stock_23_5  balance_23_6             1
    stock_23_6  obj                  2
    stock_23_6  balance_23_6            -1
    stock_23_6  balance_23_7             1
    stock_23_7  obj                  2
    stock_23_7  balance_23_7            -1
    stock_23_7  balance_23_8             1
    stock_23_8  obj                  2
    stock_23_8  balance_23_8            -1
    stock_23_8  balance_23_9             1
    stock_23_9  obj                  2
    stock_23_9  balance_23_9            -1
    stock_23_9  balance_23_10             1
    stock_23_10  obj                  2
    stock_23_10  balance_23_10            -1
    stock_23_10  balance_23_11             1
    stock_23_11  obj                  2
    stock_23_11  balance_23_11            -1
    stock_23_11  balance_23_12             1
    stock_23_12  obj                  2
    stock_23_12  balance_23_12            -1
    stock_23_12  balance_23_13             1
    stock_23_13  obj                  2
    stock_23_13  balance_23_13            -1
    stock_23_13  balance_23_14             1
    stock_23_14  obj                  2
    stock_23_14  balance_23_14            -1
    stock_23_14  balance_23_15             1
    stock_23_15  obj                  2
    stock_23_15  balance_23_15            -1
    MARKER    'MARKER'                 'INTORG'
    setup_0_0  obj               1395
    setup_0_0  link_0_0         -1570
    setup_0_0  capacity_0            44
    setup_0_1  obj               1395
    setup_0_1  link_0_1         -1475
    setup_0_1  capacity_1            44
    setup_0_2  obj               1395
    setup_0_2  link_0_2         -1374
    setup_0_2  capacity_2            44
    setup_0_3  obj               1395
    setup_0_3  link_0_3         -1234
    setup_0_3  capacity_3            44
    setup_0_4  obj               1395
    setup_0_4  link_0_4         -1062
    setup_0_4  capacity_4            44
    setup_0_5  obj               1395
    setup_0_5  link_0_5         -1037
    setup_0_5  capacity_5            44
    setup_0_6  obj               1395
    setup_0_6  link_0_6          -994
    setup_0_6  capacity_6            44
    setup_0_7  obj               1395
    setup_0_7  link_0_7          -843
    setup_0_7  capacity_7            44
    setup_0_8  obj               1395
    setup_0_8  link_0_8          -672
    setup_0_8  capacity_8            44
    setup_0_9  obj               1395
    setup_0_9  link_0_9          -613
    setup_0_9  capacity_9            44
    setup_0_10  obj               1395
    setup_0_10  link_0_10          -544
    setup_0_10  capacity_10            44
    setup_0_11  obj               1395
    setup_0_11  link_0_11          -385
    setup_0_11  capacity_11            44
    setup_0_12  obj               1395
    setup_0_12  link_0_12          -298
    setup_0_12  capacity_12            44
    setup_0_13  obj               1395
    setup_0_13  link_0_13          -298
    setup_0_13  capacity_13            44
    setup_0_14  obj               1395
    setup_0_14  link_0_14          -146
    setup_0_14  capacity_14            44
    setup_0_15  obj               1395
    setup_0_15  link_0_15           -85
    setup_0_15  capacity_15            44
    setup_1_0  obj               1270
    setup_1_0  link_1_0         -1451
    setup_1_0  capacity_0            34
    setup_1_1  obj               1270
    setup_1_1  link_1_1         -1328
    setup_1_1  capacity_1            34
    setup_1_2  obj               1270
    setup_1_2  link_1_2         -1221
    setup_1_2  capacity_2            34
    setup_1_3  obj               1270
    setup_1_3  link_1_3         -1188
    setup_1_3  capacity_3            34
    setup_1_4  obj               1270
    setup_1_4  link_1_4         -1188
    setup_1_4  capacity_4            34
    setup_1_5  obj               1270
    setup_1_5  link_1_5         -1030
    setup_1_5  capacity_5            34
    setup_1_6  obj               1270
    setup_1_6  link_1_6          -890
    setup_1_6  capacity_6            34
    setup_1_7  obj               1270
    setup_1_7  link_1_7          -736
    setup_1_7  capacity_7            34
    setup_1_8  obj               1270
    setup_1_8  link_1_8          -630
    setup_1_8  capacity_8            34
    setup_1_9  obj               1270
    setup_1_9  link_1_9          -480
    setup_1_9  capacity_9            34
    setup_1_10  obj               1270
    setup_1_10  link_1_10          -408
    setup_1_10  capacity_10            34
    setup_1_11  obj               1270
    setup_1_11  link_1_11          -316
    setup_1_11  capacity_11            34
    setup_1_12  obj               1270
    setup_1_12  link_1_12          -170
    setup_1_12  capacity_12            34
    setup_1_13  obj               1270
    setup_1_13  link_1_13          -131
    setup_1_13  capacity_13            34
    setup_1_14  obj               1270
    setup_1_14  link_1_14          -131
    setup_1_14  capacity_14            34
    setup_1_15  obj               1270
    setup_1_15  link_1_15           -92
    setup_1_15  capacity_15            34
    setup_2_0  obj                576
    setup_2_0  link_2_0         -1218
    setup_2_0  capacity_0            78
    setup_2_1  obj                576
    setup_2_1  link_2_1         -1042
    setup_2_1  capacity_1            78
    setup_2_2  obj                576
    setup_2_2  link_2_2         -1001
    setup_2_2  capacity_2            78
    setup_2_3  obj                576
    setup_2_3  link_2_3          -920
    setup_2_3  capacity_3            78
    setup_2_4  obj                576
    setup_2_4  link_2_4          -836
    setup_2_4  capacity_4            78
    setup_2_5  obj                576
    setup_2_5  link_2_5          -672
    setup_2_5  capacity_5            78
    setup_2_6  obj                576
    setup_2_6  link_2_6          -620
    setup_2_6  capacity_6            78
    setup_2_7  obj                576
    setup_2_7  link_2_7          -520
    setup_2_7  capacity_7            78
    setup_2_8  obj                576
    setup_2_8  link_2_8          -459
    setup_2_8  capacity_8            78
    setup_2_9  obj                576
    setup_2_9  link_2_9          -436
    setup_2_9  capacity_9            78
    setup_2_10  obj                576
    setup_2_10  link_2_10          -436
    setup_2_10  capacity_10            78
    setup_2_11  obj                576
    setup_2_11  link_2_11          -436
    setup_2_11  capacity_11            78
    setup_2_12  obj                576
    setup_2_12  link_2_12          -372
    setup_2_12  capacity_12            78
    setup_2_13  obj                576
    setup_2_13  link_2_13          -273
    setup_2_13  capacity_13            78
    setup_2_14  obj                576
    setup_2_14  link_2_14          -176
    setup_2_14  capacity_14            78
    setup_2_15  obj                576
    setup_2_15  link_2_15          -176
    setup_2_15  capacity_15            78
    setup_3_0  obj                980
    setup_3_0  link_3_0         -1604
    setup_3_0  capacity_0            22
    setup_3_1  obj                980
    setup_3_1  link_3_1         -1465
    setup_3_1  capacity_1            22
    setup_3_2  obj                980
    setup_3_2  link_3_2         -1292
    setup_3_2  capacity_2            22
    setup_3_3  obj                980
    setup_3_3  link_3_3         -1258
    setup_3_3  capacity_3            22
    setup_3_4  obj                980
    setup_3_4  link_3_4         -1123
    setup_3_4  capacity_4            22
    setup_3_5  obj                980
    setup_3_5  link_3_5         -1057
    setup_3_5  capacity_5            22
    setup_3_6  obj                980
    setup_3_6  link_3_6          -951
    setup_3_6  capacity_6            22
    setup_3_7  obj                980
    setup_3_7  link_3_7          -784
    setup_3_7  capacity_7            22
    setup_3_8  obj                980
    setup_3_8  link_3_8          -720
    setup_3_8  capacity_8            22
    setup_3_9  obj                980
    setup_3_9  link_3_9          -584
    setup_3_9  capacity_9            22
    setup_3_10  obj                980
    setup_3_10  link_3_10          -539
    setup_3_10  capacity_10            22
    setup_3_11  obj                980
    setup_3_11  link_3_11          -468
    setup_3_11  capacity_11            22
    setup_3_12  obj                980
    setup_3_12  link_3_12          -293
    setup_3_12  capacity_12            22
    setup_3_13  obj                980
    setup_3_13  link_3_13          -206
    setup_3_13  capacity_13            22
    setup_3_14  obj                980
    setup_3_14  link_3_14          -104
    setup_3_14  capacity_14            22
    setup_3_15  obj                980
    setup_3_15  link_3_15           -38
    setup_3_15  capacity_15            22
    setup_4_0  obj               1050
    setup_4_0  link_4_0         -1436
    setup_4_0  capacity_0            63
    setup_4_1  obj               1050
    setup_4_1  link_4_1         -1349
    setup_4_1  capacity_1            63
    setup_4_2  obj               1050
    setup_4_2  link_4_2         -1230
    setup_4_2  capacity_2            63
    setup_4_3  obj               1050
    setup_4_3  link_4_3         -1138
    setup_4_3  capacity_3            63
    setup_4_4  obj               1050
    setup_4_4  link_4_4          -994
    setup_4_4  capacity_4            63
    setup_4_5  obj               1050
    setup_4_5  link_4_5          -916
    setup_4_5  capacity_5            63
    setup_4_6  obj               1050
    setup_4_6  link_4_6          -916
    setup_4_6  capacity_6            63
    setup_4_7  obj               1050
    setup_4_7  link_4_7          -773
    setup_4_7  capacity_7            63
    setup_4_8  obj               1050
    setup_4_8  link_4_8          -607
    setup_4_8  capacity_8            63
    setup_4_9  obj               1050
    setup_4_9  link_4_9          -519
    setup_4_9  capacity_9            63
    setup_4_10  obj               1050
    setup_4_10  link_4_10          -493
    setup_4_10  capacity_10            63
    setup_4_11  obj               1050
    setup_4_11  link_4_11          -359
    setup_4_11  capacity_11            63
    setup_4_12  obj               1050
    setup_4_12  link_4_12          -359
    setup_4_12  capacity_12            63
    setup_4_13  obj               1050
    setup_4_13  link_4_13          -200
    setup_4_13  capacity_13            63
    setup_4_14  obj               1050
    setup_4_14  link_4_14          -107
    setup_4_14  capacity_14            63
    setup_4_15  obj               1050
    setup_4_15  link_4_15           -29
    setup_4_15  capacity_15            63
    setup_5_0  obj               1344
    setup_5_0  link_5_0         -1562
    setup_5_0  capacity_0            66
    setup_5_1  obj               1344
    setup_5_1  link_5_1         -1469
    setup_5_1  capacity_1            66
    setup_5_2  obj               1344
    setup_5_2  link_5_2         -1469
    setup_5_2  capacity_2            66
    setup_5_3  obj               1344
    setup_5_3  link_5_3         -1326
    setup_5_3  capacity_3            66
    setup_5_4  obj               1344
    setup_5_4  link_5_4         -1170
    setup_5_4  capacity_4            66
    setup_5_5  obj               1344
    setup_5_5  link_5_5         -1170
    setup_5_5  capacity_5            66
    setup_5_6  obj               1344
    setup_5_6  link_5_6         -1056
    setup_5_6  capacity_6            66
    setup_5_7  obj               1344
    setup_5_7  link_5_7          -908
    setup_5_7  capacity_7            66
    setup_5_8  obj               1344
    setup_5_8  link_5_8          -847
    setup_5_8  capacity_8            66
    setup_5_9  obj               1344
    setup_5_9  link_5_9          -772
    setup_5_9  capacity_9            66
    setup_5_10  obj               1344
    setup_5_10  link_5_10          -618
    setup_5_10  capacity_10            66
    setup_5_11  obj               1344
    setup_5_11  link_5_11          -505
    setup_5_11  capacity_11            66
    setup_5_12  obj               1344
    setup_5_12  link_5_12          -404
    setup_5_12  capacity_12            66
    setup_5_13  obj               1344
    setup_5_13  link_5_13          -277
    setup_5_13  capacity_13            66
    setup_5_14  obj               1344
    setup_5_14  link_5_14          -176
    setup_5_14  capacity_14            66
    setup_5_15  obj               1344
    setup_5_15  capacity_15            66
    setup_6_0  obj                896
    setup_6_0  link_6_0         -1222
    setup_6_0  capacity_0            45
    setup_6_1  obj                896
    setup_6_1  link_6_1         -1194
    setup_6_1  capacity_1            45
    setup_6_2  obj                896
    setup_6_2  link_6_2         -1151
    setup_6_2  capacity_2            45
    setup_6_3  obj                896
    setup_6_3  link_6_3         -1044
    setup_6_3  capacity_3            45
    setup_6_4  obj                896
    setup_6_4  link_6_4          -893
    setup_6_4  capacity_4            45
    setup_6_5  obj                896
    setup_6_5  link_6_5          -862
    setup_6_5  capacity_5            45
    setup_6_6  obj                896
    setup_6_6  link_6_6          -862
    setup_6_6  capacity_6            45
    setup_6_7  obj                896
    setup_6_7  link_6_7          -721
    setup_6_7  capacity_7            45
    setup_6_8  obj                896
    setup_6_8  link_6_8          -721
    setup_6_8  capacity_8            45
    setup_6_9  obj                896
    setup_6_9  link_6_9          -562
    setup_6_9  capacity_9            45
    setup_6_10  obj                896
    setup_6_10  link_6_10          -512
    setup_6_10  capacity_10            45
    setup_6_11  obj                896
    setup_6_11  link_6_11          -404
    setup_6_11  capacity_11            45
    setup_6_12  obj                896
    setup_6_12  link_6_12          -256
    setup_6_12  capacity_12            45
    setup_6_13  obj                896
    setup_6_13  link_6_13          -179
    setup_6_13  capacity_13            45
    setup_6_14  obj                896
    setup_6_14  link_6_14          -129
    setup_6_14  capacity_14            45
    setup_6_15  obj                896
    setup_6_15  link_6_15           -33
    setup_6_15  capacity_15            45
    setup_7_0  obj                831
    setup_7_0  link_7_0         -1666
    setup_7_0  capacity_0            77
    setup_7_1  obj                831
    setup_7_1  link_7_1         -1611
    setup_7_1  capacity_1            77
    setup_7_2  obj                831
    setup_7_2  link_7_2         -1455
    setup_7_2  capacity_2            77
    setup_7_3  obj                831
    setup_7_3  link_7_3         -1455
    setup_7_3  capacity_3            77
    setup_7_4  obj                831
    setup_7_4  link_7_4         -1298
    setup_7_4  capacity_4            77
    setup_7_5  obj                831
    setup_7_5  link_7_5         -1144
    setup_7_5  capacity_5            77
    setup_7_6  obj                831
    setup_7_6  link_7_6          -984
    setup_7_6  capacity_6            77
    setup_7_7  obj                831
    setup_7_7  link_7_7          -915
    setup_7_7  capacity_7            77
    setup_7_8  obj                831
    setup_7_8  link_7_8          -820
    setup_7_8  capacity_8            77
    setup_7_9  obj                831
    setup_7_9  link_7_9          -702
    setup_7_9  capacity_9            77
    setup_7_10  obj                831
    setup_7_10  link_7_10          -639
    setup_7_10  capacity_10            77
    setup_7_11  obj                831
    setup_7_11  link_7_11          -472
    setup_7_11  capacity_11            77
    setup_7_12  obj                831
    setup_7_12  link_7_12          -472
    setup_7_12  capacity_12            77
    setup_7_13  obj                831
    setup_7_13  link_7_13          -318
    setup_7_13  capacity_13            77
    setup_7_14  obj                831
    setup_7_14  link_7_14          -195
    setup_7_14  capacity_14            77
    setup_7_15  obj                831
    setup_7_15  link_7_15          -135
    setup_7_15  capacity_15            77
    setup_8_0  obj               1104
    setup_8_0  link_8_0         -1688
    setup_8_0  capacity_0            79
    setup_8_1  obj               1104
    setup_8_1  link_8_1         -1602
    setup_8_1  capacity_1            79
    setup_8_2  obj               1104
    setup_8_2  link_8_2         -1449
    setup_8_2  capacity_2            79
    setup_8_3  obj               1104
    setup_8_3  link_8_3         -1449
    setup_8_3  capacity_3            79
    setup_8_4  obj               1104
    setup_8_4  link_8_4         -1384
    setup_8_4  capacity_4            79
    setup_8_5  obj               1104
    setup_8_5  link_8_5         -1289
    setup_8_5  capacity_5            79
    setup_8_6  obj               1104
    setup_8_6  link_8_6         -1235
    setup_8_6  capacity_6            79
    setup_8_7  obj               1104
    setup_8_7  link_8_7         -1105
    setup_8_7  capacity_7            79
    setup_8_8  obj               1104
    setup_8_8  link_8_8          -983
    setup_8_8  capacity_8            79
    setup_8_9  obj               1104
    setup_8_9  link_8_9          -828
    setup_8_9  capacity_9            79
    setup_8_10  obj               1104
    setup_8_10  link_8_10          -680
    setup_8_10  capacity_10            79
    setup_8_11  obj               1104
    setup_8_11  link_8_11          -504
    setup_8_11  capacity_11            79
    setup_8_12  obj               1104
    setup_8_12  link_8_12          -330
    setup_8_12  capacity_12            79
    setup_8_13  obj               1104
    setup_8_13  link_8_13          -167
    setup_8_13  capacity_13            79
    setup_8_14  obj               1104
    setup_8_14  link_8_14          -123
    setup_8_14  capacity_14            79
    setup_8_15  obj               1104
    setup_8_15  link_8_15           -97
    setup_8_15  capacity_15            79
    setup_9_0  obj               1050
    setup_9_0  link_9_0         -1785
    setup_9_0  capacity_0            33
    setup_9_1  obj               1050
    setup_9_1  link_9_1         -1710
    setup_9_1  capacity_1            33
    setup_9_2  obj               1050
    setup_9_2  link_9_2         -1547
    setup_9_2  capacity_2            33
    setup_9_3  obj               1050
    setup_9_3  link_9_3         -1400
    setup_9_3  capacity_3            33
    setup_9_4  obj               1050
    setup_9_4  link_9_4         -1313
    setup_9_4  capacity_4            33
    setup_9_5  obj               1050
    setup_9_5  link_9_5         -1201
    setup_9_5  capacity_5            33
    setup_9_6  obj               1050
    setup_9_6  link_9_6         -1087
    setup_9_6  capacity_6            33
    setup_9_7  obj               1050
    setup_9_7  link_9_7          -925
    setup_9_7  capacity_7            33
    setup_9_8  obj               1050
    setup_9_8  link_9_8          -902
    setup_9_8  capacity_8            33
    setup_9_9  obj               1050
    setup_9_9  link_9_9          -804
    setup_9_9  capacity_9            33
    setup_9_10  obj               1050
    setup_9_10  link_9_10          -677
    setup_9_10  capacity_10            33
    setup_9_11  obj               1050
    setup_9_11  link_9_11          -585
    setup_9_11  capacity_11            33
    setup_9_12  obj               1050
    setup_9_12  link_9_12          -418
    setup_9_12  capacity_12            33
    setup_9_13  obj               1050
    setup_9_13  link_9_13          -246
    setup_9_13  capacity_13            33
    setup_9_14  obj               1050
    setup_9_14  link_9_14           -94
    setup_9_14  capacity_14            33
    setup_9_15  obj               1050
    setup_9_15  capacity_15            33
    setup_10_0  obj               1071
    setup_10_0  link_10_0         -1465
    setup_10_0  capacity_0            31
    setup_10_1  obj               1071
    setup_10_1  link_10_1         -1434
    setup_10_1  capacity_1            31
    setup_10_2  obj               1071
    setup_10_2  link_10_2         -1309
    setup_10_2  capacity_2            31
    setup_10_3  obj               1071
    setup_10_3  link_10_3         -1247
    setup_10_3  capacity_3            31
    setup_10_4  obj               1071
    setup_10_4  link_10_4         -1188
    setup_10_4  capacity_4            31
    setup_10_5  obj               1071
    setup_10_5  link_10_5         -1060
    setup_10_5  capacity_5            31
    setup_10_6  obj               1071
    setup_10_6  link_10_6          -918
    setup_10_6  capacity_6            31
    setup_10_7  obj               1071
    setup_10_7  link_10_7          -756
    setup_10_7  capacity_7            31
    setup_10_8  obj               1071
    setup_10_8  link_10_8          -703
    setup_10_8  capacity_8            31
    setup_10_9  obj               1071
    setup_10_9  link_10_9          -544
    setup_10_9  capacity_9            31
    setup_10_10  obj               1071
    setup_10_10  link_10_10          -391
    setup_10_10  capacity_10            31
    setup_10_11  obj               1071
    setup_10_11  link_10_11          -321
    setup_10_11  capacity_11            31
    setup_10_12  obj               1071
    setup_10_12  link_10_12          -291
    setup_10_12  capacity_12            31
    setup_10_13  obj               1071
    setup_10_13  link_10_13          -291
    setup_10_13  capacity_13            31
    setup_10_14  obj               1071
    setup_10_14  link_10_14          -139
    setup_10_14  capacity_14            31
    setup_10_15  obj               1071
    setup_10_15  link_10_15           -46
    setup_10_15  capacity_15            31
    setup_11_0  obj                841
    setup_11_0  link_11_0         -1134
    setup_11_0  capacity_0            29
    setup_11_1  obj                841
    setup_11_1  link_11_1         -1091
    setup_11_1  capacity_1            29
    setup_11_2  obj                841
    setup_11_2  link_11_2         -1011
    setup_11_2  capacity_2            29
    setup_11_3  obj                841
    setup_11_3  link_11_3          -870
    setup_11_3  capacity_3            29
    setup_11_4  obj                841
    setup_11_4  link_11_4          -800
    setup_11_4  capacity_4            29
    setup_11_5  obj                841
    setup_11_5  link_11_5          -775
    setup_11_5  capacity_5            29
    setup_11_6  obj                841
    setup_11_6  link_11_6          -645
    setup_11_6  capacity_6            29
    setup_11_7  obj                841
    setup_11_7  link_11_7          -506
    setup_11_7  capacity_7            29
    setup_11_8  obj                841
    setup_11_8  link_11_8          -458
    setup_11_8  capacity_8            29
    setup_11_9  obj                841
    setup_11_9  link_11_9          -349
    setup_11_9  capacity_9            29
    setup_11_10  obj                841
    setup_11_10  link_11_10          -349
    setup_11_10  capacity_10            29
    setup_11_11  obj                841
    setup_11_11  link_11_11          -249
    setup_11_11  capacity_11            29
    setup_11_12  obj                841
    setup_11_12  link_11_12          -229
    setup_11_12  capacity_12            29
    setup_11_13  obj                841
    setup_11_13  link_11_13          -108
    setup_11_13  capacity_13            29
    setup_11_14  obj                841
    setup_11_14  link_11_14          -108
    setup_11_14  capacity_14            29
    setup_11_15  obj                841
    setup_11_15  capacity_15            29
    setup_12_0  obj                640
    setup_12_0  link_12_0         -1476
    setup_12_0  capacity_0            26
    setup_12_1  obj                640
    setup_12_1  link_12_1         -1359
    setup_12_1  capacity_1            26
    setup_12_2  obj                640
    setup_12_2  link_12_2         -1323
    setup_12_2  capacity_2            26
    setup_12_3  obj                640
    setup_12_3  link_12_3         -1245
    setup_12_3  capacity_3            26
    setup_12_4  obj                640
    setup_12_4  link_12_4         -1124
    setup_12_4  capacity_4            26
    setup_12_5  obj                640
    setup_12_5  link_12_5          -982
    setup_12_5  capacity_5            26
    setup_12_6  obj                640
    setup_12_6  link_12_6          -902
    setup_12_6  capacity_6            26
    setup_12_7  obj                640
    setup_12_7  link_12_7          -879
    setup_12_7  capacity_7            26
    setup_12_8  obj                640
    setup_12_8  link_12_8          -743
    setup_12_8  capacity_8            26
    setup_12_9  obj                640
    setup_12_9  link_12_9          -643
    setup_12_9  capacity_9            26
    setup_12_10  obj                640
    setup_12_10  link_12_10          -643
    setup_12_10  capacity_10            26
    setup_12_11  obj                640
    setup_12_11  link_12_11          -598
    setup_12_11  capacity_11            26
    setup_12_12  obj                640
    setup_12_12  link_12_12          -510
    setup_12_12  capacity_12            26
    setup_12_13  obj                640
    setup_12_13  link_12_13          -349
    setup_12_13  capacity_13            26
    setup_12_14  obj                640
    setup_12_14  link_12_14          -191
    setup_12_14  capacity_14            26
    setup_12_15  obj                640
    setup_12_15  link_12_15          -121
    setup_12_15  capacity_15            26
    setup_13_0  obj               1439
    setup_13_0  link_13_0         -1208
    setup_13_0  capacity_0            40
    setup_13_1  obj               1439
    setup_13_1  link_13_1         -1208
    setup_13_1  capacity_1            40
    setup_13_2  obj               1439
    setup_13_2  link_13_2         -1208
    setup_13_2  capacity_2            40
    setup_13_3  obj               1439
    setup_13_3  link_13_3         -1146
    setup_13_3  capacity_3            40
    setup_13_4  obj               1439
    setup_13_4  link_13_4         -1072
    setup_13_4  capacity_4            40
    setup_13_5  obj               1439
    setup_13_5  link_13_5          -898
    setup_13_5  capacity_5            40
    setup_13_6  obj               1439
    setup_13_6  link_13_6          -792
    setup_13_6  capacity_6            40
    setup_13_7  obj               1439
    setup_13_7  link_13_7          -633
    setup_13_7  capacity_7            40
    setup_13_8  obj               1439
    setup_13_8  link_13_8          -582
    setup_13_8  capacity_8            40
    setup_13_9  obj               1439
    setup_13_9  link_13_9          -441
    setup_13_9  capacity_9            40
    setup_13_10  obj               1439
    setup_13_10  link_13_10          -262
    setup_13_10  capacity_10            40
    setup_13_11  obj               1439
    setup_13_11  link_13_11          -262
    setup_13_11  capacity_11            40
    setup_13_12  obj               1439
    setup_13_12  link_13_12          -204
    setup_13_12  capacity_12            40
    setup_13_13  obj               1439
    setup_13_13  link_13_13          -161
    setup_13_13  capacity_13            40
    setup_13_14  obj               1439
    setup_13_14  link_13_14          -100
    setup_13_14  capacity_14            40
    setup_13_15  obj               1439
    setup_13_15  link_13_15           -31
    setup_13_15  capacity_15            40
    setup_14_0  obj               1455
    setup_14_0  link_14_0         -1226
    setup_14_0  capacity_0            33
    setup_14_1  obj               1455
    setup_14_1  link_14_1         -1226
    setup_14_1  capacity_1            33
    setup_14_2  obj               1455
    setup_14_2  link_14_2         -1165
    setup_14_2  capacity_2            33
    setup_14_3  obj               1455
    setup_14_3  link_14_3         -1165
    setup_14_3  capacity_3            33
    setup_14_4  obj               1455
    setup_14_4  link_14_4         -1023
    setup_14_4  capacity_4            33
    setup_14_5  obj               1455
    setup_14_5  link_14_5          -976
    setup_14_5  capacity_5            33
    setup_14_6  obj               1455
    setup_14_6  link_14_6          -845
    setup_14_6  capacity_6            33
    setup_14_7  obj               1455
    setup_14_7  link_14_7          -702
    setup_14_7  capacity_7            33
    setup_14_8  obj               1455
    setup_14_8  link_14_8          -662
    setup_14_8  capacity_8            33
    setup_14_9  obj               1455
    setup_14_9  link_14_9          -622
    setup_14_9  capacity_9            33
    setup_14_10  obj               1455
    setup_14_10  link_14_10          -542
    setup_14_10  capacity_10            33
    setup_14_11  obj               1455
    setup_14_11  link_14_11          -512
    setup_14_11  capacity_11            33
    setup_14_12  obj               1455
    setup_14_12  link_14_12          -425
    setup_14_12  capacity_12            33
    setup_14_13  obj               1455
    setup_14_13  link_14_13          -329
    setup_14_13  capacity_13            33
    setup_14_14  obj               1455
    setup_14_14  link_14_14          -203
    setup_14_14  capacity_14            33
    setup_14_15  obj               1455
    setup_14_15  link_14_15           -92
    setup_14_15  capacity_15            33
    setup_15_0  obj               1497
    setup_15_0  link_15_0         -1191
    setup_15_0  capacity_0            24
    setup_15_1  obj               1497
    setup_15_1  link_15_1         -1136
    setup_15_1  capacity_1            24
    setup_15_2  obj               1497
    setup_15_2  link_15_2         -1023
    setup_15_2  capacity_2            24
    setup_15_3  obj               1497
    setup_15_3  link_15_3          -931
    setup_15_3  capacity_3            24
    setup_15_4  obj               1497
    setup_15_4  link_15_4          -777
    setup_15_4  capacity_4            24
    setup_15_5  obj               1497
    setup_15_5  link_15_5          -777
    setup_15_5  capacity_5            24
    setup_15_6  obj               1497
    setup_15_6  link_15_6          -641
    setup_15_6  capacity_6            24
    setup_15_7  obj               1497
    setup_15_7  link_15_7          -530
    setup_15_7  capacity_7            24
    setup_15_8  obj               1497
    setup_15_8  link_15_8          -452
    setup_15_8  capacity_8            24
    setup_15_9  obj               1497
    setup_15_9  link_15_9          -387
    setup_15_9  capacity_9            24
    setup_15_10  obj               1497
    setup_15_10  link_15_10          -296
    setup_15_10  capacity_10            24
    setup_15_11  obj               1497
    setup_15_11  link_15_11          -185
    setup_15_11  capacity_11            24
    setup_15_12  obj               1497
    setup_15_12  link_15_12          -107
    setup_15_12  capacity_12            24
    setup_15_13  obj               1497
    setup_15_13  link_15_13           -64
    setup_15_13  capacity_13            24
    setup_15_14  obj               1497
    setup_15_14  link_15_14           -27
    setup_15_14  capacity_14            24
    setup_15_15  obj               1497
    setup_15_15  capacity_15            24
    setup_16_0  obj                484
    setup_16_0  link_16_0         -1265
    setup_16_0  capacity_0            52
    setup_16_1  obj                484
    setup_16_1  link_16_1         -1265
    setup_16_1  capacity_1            52
    setup_16_2  obj                484
    setup_16_2  link_16_2         -1200
    setup_16_2  capacity_2            52
    setup_16_3  obj                484
    setup_16_3  link_16_3         -1152
    setup_16_3  capacity_3            52
    setup_16_4  obj                484
    setup_16_4  link_16_4         -1152
    setup_16_4  capacity_4            52
    setup_16_5  obj                484
    setup_16_5  link_16_5         -1018
    setup_16_5  capacity_5            52
    setup_16_6  obj                484
    setup_16_6  link_16_6          -948
    setup_16_6  capacity_6            52
    setup_16_7  obj                484
    setup_16_7  link_16_7          -781
    setup_16_7  capacity_7            52
    setup_16_8  obj                484
    setup_16_8  link_16_8          -669
    setup_16_8  capacity_8            52
    setup_16_9  obj                484
    setup_16_9  link_16_9          -627
    setup_16_9  capacity_9            52
    setup_16_10  obj                484
    setup_16_10  link_16_10          -627
    setup_16_10  capacity_10            52
    setup_16_11  obj                484
    setup_16_11  link_16_11          -466
    setup_16_11  capacity_11            52
    setup_16_12  obj                484
    setup_16_12  link_16_12          -323
    setup_16_12  capacity_12            52
    setup_16_13  obj                484
    setup_16_13  link_16_13          -278
    setup_16_13  capacity_13            52
    setup_16_14  obj                484
    setup_16_14  link_16_14          -132
    setup_16_14  capacity_14            52
    setup_16_15  obj                484
    setup_16_15  capacity_15            52
    setup_17_0  obj               1158
    setup_17_0  link_17_0         -1196
    setup_17_0  capacity_0            58
    setup_17_1  obj               1158
    setup_17_1  link_17_1         -1062
    setup_17_1  capacity_1            58
    setup_17_2  obj               1158
    setup_17_2  link_17_2          -947
    setup_17_2  capacity_2            58
    setup_17_3  obj               1158
    setup_17_3  link_17_3          -947
    setup_17_3  capacity_3            58
    setup_17_4  obj               1158
    setup_17_4  link_17_4          -781
    setup_17_4  capacity_4            58
    setup_17_5  obj               1158
    setup_17_5  link_17_5          -605
    setup_17_5  capacity_5            58
    setup_17_6  obj               1158
    setup_17_6  link_17_6          -475
    setup_17_6  capacity_6            58
    setup_17_7  obj               1158
    setup_17_7  link_17_7          -398
    setup_17_7  capacity_7            58
    setup_17_8  obj               1158
    setup_17_8  link_17_8          -298
    setup_17_8  capacity_8            58
    setup_17_9  obj               1158
    setup_17_9  link_17_9          -189
    setup_17_9  capacity_9            58
    setup_17_10  obj               1158
    setup_17_10  link_17_10          -157
    setup_17_10  capacity_10            58
    setup_17_11  obj               1158
    setup_17_11  link_17_11          -157
    setup_17_11  capacity_11            58
    setup_17_12  obj               1158
    setup_17_12  link_17_12          -157
    setup_17_12  capacity_12            58
    setup_17_13  obj               1158
    setup_17_13  link_17_13          -157
    setup_17_13  capacity_13            58
    setup_17_14  obj               1158
    setup_17_14  link_17_14          -103
    setup_17_14  capacity_14            58
    setup_17_15  obj               1158
    setup_17_15  link_17_15           -41
    setup_17_15  capacity_15            58
    setup_18_0  obj                786
    setup_18_0  link_18_0         -1576
    setup_18_0  capacity_0            69
    setup_18_1  obj                786
    setup_18_1  link_18_1         -1576
    setup_18_1  capacity_1            69
    setup_18_2  obj                786
    setup_18_2  link_18_2         -1476
    setup_18_2  capacity_2            69
    setup_18_3  obj                786
    setup_18_3  link_18_3         -1413
    setup_18_3  capacity_3            69
    setup_18_4  obj                786
    setup_18_4  link_18_4         -1268
    setup_18_4  capacity_4            69
    setup_18_5  obj                786
    setup_18_5  link_18_5         -1095
    setup_18_5  capacity_5            69
    setup_18_6  obj                786
    setup_18_6  link_18_6         -1028
    setup_18_6  capacity_6            69
    setup_18_7  obj                786
    setup_18_7  link_18_7          -865
    setup_18_7  capacity_7            69
    setup_18_8  obj                786
    setup_18_8  link_18_8          -722
    setup_18_8  capacity_8            69
    setup_18_9  obj                786
    setup_18_9  link_18_9          -575
    setup_18_9  capacity_9            69
    setup_18_10  obj                786
    setup_18_10  link_18_10          -471
    setup_18_10  capacity_10            69
    setup_18_11  obj                786
    setup_18_11  link_18_11          -306
    setup_18_11  capacity_11            69
    setup_18_12  obj                786
    setup_18_12  link_18_12          -306
    setup_18_12  capacity_12            69
    setup_18_13  obj                786
    setup_18_13  link_18_13          -272
    setup_18_13  capacity_13            69
    setup_18_14  obj                786
    setup_18_14  link_18_14           -98
    setup_18_14  capacity_14            69
    setup_18_15  obj                786
    setup_18_15  capacity_15            69
    setup_19_0  obj               1577
    setup_19_0  link_19_0         -1687
    setup_19_0  capacity_0            42
    setup_19_1  obj               1577
    setup_19_1  link_19_1         -1687
    setup_19_1  capacity_1            42
    setup_19_2  obj               1577
    setup_19_2  link_19_2         -1620
    setup_19_2  capacity_2            42
    setup_19_3  obj               1577
    setup_19_3  link_19_3         -1499
    setup_19_3  capacity_3            42
    setup_19_4  obj               1577
    setup_19_4  link_19_4         -1344
    setup_19_4  capacity_4            42
    setup_19_5  obj               1577
    setup_19_5  link_19_5         -1196
    setup_19_5  capacity_5            42
    setup_19_6  obj               1577
    setup_19_6  link_19_6         -1157
    setup_19_6  capacity_6            42
    setup_19_7  obj               1577
    setup_19_7  link_19_7          -982
    setup_19_7  capacity_7            42
    setup_19_8  obj               1577
    setup_19_8  link_19_8          -845
    setup_19_8  capacity_8            42
    setup_19_9  obj               1577
    setup_19_9  link_19_9          -714
    setup_19_9  capacity_9            42
    setup_19_10  obj               1577
    setup_19_10  link_19_10          -664
    setup_19_10  capacity_10            42
    setup_19_11  obj               1577
    setup_19_11  link_19_11          -497
    setup_19_11  capacity_11            42
    setup_19_12  obj               1577
    setup_19_12  link_19_12          -415
    setup_19_12  capacity_12            42
    setup_19_13  obj               1577
    setup_19_13  link_19_13          -245
    setup_19_13  capacity_13            42
    setup_19_14  obj               1577
    setup_19_14  link_19_14          -188
    setup_19_14  capacity_14            42
    setup_19_15  obj               1577
    setup_19_15  link_19_15          -154
    setup_19_15  capacity_15            42
    setup_20_0  obj               1174
    setup_20_0  link_20_0         -1661
    setup_20_0  capacity_0            36
    setup_20_1  obj               1174
    setup_20_1  link_20_1         -1548
    setup_20_1  capacity_1            36
    setup_20_2  obj               1174
    setup_20_2  link_20_2         -1466
    setup_20_2  capacity_2            36
    setup_20_3  obj               1174
    setup_20_3  link_20_3         -1290
    setup_20_3  capacity_3            36
    setup_20_4  obj               1174
    setup_20_4  link_20_4         -1115
    setup_20_4  capacity_4            36
    setup_20_5  obj               1174
    setup_20_5  link_20_5         -1115
    setup_20_5  capacity_5            36
    setup_20_6  obj               1174
    setup_20_6  link_20_6          -995
    setup_20_6  capacity_6            36
    setup_20_7  obj               1174
    setup_20_7  link_20_7          -846
    setup_20_7  capacity_7            36
    setup_20_8  obj               1174
    setup_20_8  link_20_8          -716
    setup_20_8  capacity_8            36
    setup_20_9  obj               1174
    setup_20_9  link_20_9          -600
    setup_20_9  capacity_9            36
    setup_20_10  obj               1174
    setup_20_10  link_20_10          -600
    setup_20_10  capacity_10            36
    setup_20_11  obj               1174
    setup_20_11  link_20_11          -495
    setup_20_11  capacity_11            36
    setup_20_12  obj               1174
    setup_20_12  link_20_12          -426
    setup_20_12  capacity_12            36
    setup_20_13  obj               1174
    setup_20_13  link_20_13          -384
    setup_20_13  capacity_13            36
    setup_20_14  obj               1174
    setup_20_14  link_20_14          -301
    setup_20_14  capacity_14            36
    setup_20_15  obj               1174
    setup_20_15  link_20_15          -170
    setup_20_15  capacity_15            36
    setup_21_0  obj               1278
    setup_21_0  link_21_0         -1282
    setup_21_0  capacity_0            53
    setup_21_1  obj               1278
    setup_21_1  link_21_1         -1108
    setup_21_1  capacity_1            53
    setup_21_2  obj               1278
    setup_21_2  link_21_2         -1056
    setup_21_2  capacity_2            53
    setup_21_3  obj               1278
    setup_21_3  link_21_3         -1032
    setup_21_3  capacity_3            53
    setup_21_4  obj               1278
    setup_21_4  link_21_4          -854
    setup_21_4  capacity_4            53
    setup_21_5  obj               1278
    setup_21_5  link_21_5          -727
    setup_21_5  capacity_5            53
    setup_21_6  obj               1278
    setup_21_6  link_21_6          -586
    setup_21_6  capacity_6            53
    setup_21_7  obj               1278
    setup_21_7  link_21_7          -436
    setup_21_7  capacity_7            53
    setup_21_8  obj               1278
    setup_21_8  link_21_8          -436
    setup_21_8  capacity_8            53
    setup_21_9  obj               1278
    setup_21_9  link_21_9          -436
    setup_21_9  capacity_9            53
    setup_21_10  obj               1278
    setup_21_10  link_21_10          -436
    setup_21_10  capacity_10            53
    setup_21_11  obj               1278
    setup_21_11  link_21_11          -314
    setup_21_11  capacity_11            53
    setup_21_12  obj               1278
    setup_21_12  link_21_12          -234
    setup_21_12  capacity_12            53
    setup_21_13  obj               1278
    setup_21_13  link_21_13          -234
    setup_21_13  capacity_13            53
    setup_21_14  obj               1278
    setup_21_14  link_21_14          -234
    setup_21_14  capacity_14            53
    setup_21_15  obj               1278
    setup_21_15  link_21_15          -100
    setup_21_15  capacity_15            53
    setup_22_0  obj               1143
    setup_22_0  link_22_0         -1484
    setup_22_0  capacity_0            51
    setup_22_1  obj               1143
    setup_22_1  link_22_1         -1461
    setup_22_1  capacity_1            51
    setup_22_2  obj               1143
    setup_22_2  link_22_2         -1439
    setup_22_2  capacity_2            51
    setup_22_3  obj               1143
    setup_22_3  link_22_3         -1389
    setup_22_3  capacity_3            51
    setup_22_4  obj               1143
    setup_22_4  link_22_4         -1291
    setup_22_4  capacity_4            51
    setup_22_5  obj               1143
    setup_22_5  link_22_5         -1176
    setup_22_5  capacity_5            51
    setup_22_6  obj               1143
    setup_22_6  link_22_6         -1001
    setup_22_6  capacity_6            51
    setup_22_7  obj               1143
    setup_22_7  link_22_7         -1001
    setup_22_7  capacity_7            51
    setup_22_8  obj               1143
    setup_22_8  link_22_8          -936
    setup_22_8  capacity_8            51
    setup_22_9  obj               1143
    setup_22_9  link_22_9          -834
    setup_22_9  capacity_9            51
    setup_22_10  obj               1143
    setup_22_10  link_22_10          -695
    setup_22_10  capacity_10            51
    setup_22_11  obj               1143
    setup_22_11  link_22_11          -534
    setup_22_11  capacity_11            51
    setup_22_12  obj               1143
    setup_22_12  link_22_12          -444
    setup_22_12  capacity_12            51
    setup_22_13  obj               1143
    setup_22_13  link_22_13          -310
    setup_22_13  capacity_13            51
    setup_22_14  obj               1143
    setup_22_14  link_22_14          -257
    setup_22_14  capacity_14            51
    setup_22_15  obj               1143
    setup_22_15  link_22_15          -164
    setup_22_15  capacity_15            51
    setup_23_0  obj               1396
    setup_23_0  link_23_0         -1319
    setup_23_0  capacity_0            74
    setup_23_1  obj               1396
    setup_23_1  link_23_1         -1238
    setup_23_1  capacity_1            74
    setup_23_2  obj               1396
    setup_23_2  link_23_2         -1216
    setup_23_2  capacity_2            74
    setup_23_3  obj               1396
    setup_23_3  link_23_3         -1070
    setup_23_3  capacity_3            74
    setup_23_4  obj               1396
    setup_23_4  link_23_4         -1002
    setup_23_4  capacity_4            74
    setup_23_5  obj               1396
    setup_23_5  link_23_5          -912
    setup_23_5  capacity_5            74
    setup_23_6  obj               1396
    setup_23_6  link_23_6          -733
    setup_23_6  capacity_6            74
    setup_23_7  obj               1396
    setup_23_7  link_23_7          -652
    setup_23_7  capacity_7            74
    setup_23_8  obj               1396
    setup_23_8  link_23_8          -591
    setup_23_8  capacity_8            74
    setup_23_9  obj               1396
    setup_23_9  link_23_9          -534
    setup_23_9  capacity_9            74
    setup_23_10  obj               1396
    setup_23_10  link_23_10          -379
    setup_23_10  capacity_10            74
    setup_23_11  obj               1396
    setup_23_11  link_23_11          -325
    setup_23_11  capacity_11            74
    setup_23_12  obj               1396
    setup_23_12  link_23_12          -325
    setup_23_12  capacity_12            74
    setup_23_13  obj               1396
    setup_23_13  link_23_13          -268
    setup_23_13  capacity_13            74
    setup_23_14  obj               1396
    setup_23_14  link_23_14          -120
    setup_23_14  capacity_14            74
    setup_23_15  obj               1396
    setup_23_15  link_23_15          -120
    setup_23_15  capacity_15            74
    MARKER    'MARKER'                 'INTEND'
    overtime_0  obj                 40
    overtime_0  capacity_0            -1
    overtime_1  obj                 40
    overtime_1  capacity_1            -1
    overtime_2  obj                 40
    overtime_2  capacity_2            -1
    overtime_3  obj                 40
    overtime_3  capacity_3            -1
    overtime_4  obj                 40
    overtime_4  capacity_4            -1
    overtime_5  obj                 40
    overtime_5  capacity_5            -1
    overtime_6  obj                 40
    overtime_6  capacity_6            -1
    overtime_7  obj                 40
    overtime_7  capacity_7            -1
    overtime_8  obj                 40
    overtime_8  capacity_8            -1
    overtime_9  obj                 40
    overtime_9  capacity_9            -1
    overtime_10  obj                 40
    overtime_10  capacity_10            -1
    overtime_11  obj                 40
    overtime_11  capacity_11            -1
    overtime_12  obj                 40
    overtime_12  capacity_12            -1
    overtime_13  obj                 40
    overtime_13  capacity_13            -1
    overtime_14  obj                 40
    overtime_14  capacity_14            -1
    overtime_15  obj                 40
    overtime_15  capacity_15            -1
RHS
    rhs       balance_0_0            95
    rhs       balance_0_1           101
    rhs       balance_0_2           140
    rhs       balance_0_3           172
    rhs       balance_0_4            25
    rhs       balance_0_5            43
    rhs       balance_0_6           151
    rhs       balance_0_7           171
    rhs       balance_0_8            59
    rhs       balance_0_9            69
    rhs       balance_0_10           159
    rhs       balance_0_11            87
    rhs       balance_0_13           152
    rhs       balance_0_14            61
    rhs       balance_0_15            85
    rhs       balance_1_0           123
    rhs       balance_1_1           107
    rhs       balance_1_2            33
    rhs       balance_1_4           158
    rhs       balance_1_5           140
    rhs       balance_1_6           154
    rhs       balance_1_7           106
    rhs       balance_1_8           150
    rhs       balance_1_9            72
    rhs       balance_1_10            92
    rhs       balance_1_11           146
    rhs       balance_1_12            39
    rhs       balance_1_14            39
    rhs       balance_1_15            92
    rhs       balance_2_0           176
    rhs       balance_2_1            41
    rhs       balance_2_2            81
    rhs       balance_2_3            84
    rhs       balance_2_4           164
    rhs       balance_2_5            52
    rhs       balance_2_6           100
    rhs       balance_2_7            61
    rhs       balance_2_8            23
    rhs       balance_2_11            64
    rhs       balance_2_12            99
    rhs       balance_2_13            97
    rhs       balance_2_15           176
    rhs       balance_3_0           139
    rhs       balance_3_1           173
    rhs       balance_3_2            34
    rhs       balance_3_3           135
    rhs       balance_3_4            66
    rhs       balance_3_5           106
    rhs       balance_3_6           167
    rhs       balance_3_7            64
    rhs       balance_3_8           136
    rhs       balance_3_9            45
    rhs       balance_3_10            71
    rhs       balance_3_11           175
    rhs       balance_3_12            87
    rhs       balance_3_13           102
    rhs       balance_3_14            66
    rhs       balance_3_15            38
    rhs       balance_4_0            87
    rhs       balance_4_1           119
    rhs       balance_4_2            92
    rhs       balance_4_3           144
    rhs       balance_4_4            78
    rhs       balance_4_6           143
    rhs       balance_4_7           166
    rhs       balance_4_8            88
    rhs       balance_4_9            26
    rhs       balance_4_10           134
    rhs       balance_4_12           159
    rhs       balance_4_13            93
    rhs       balance_4_14            78
    rhs       balance_4_15            29
    rhs       balance_5_0            93
    rhs       balance_5_2           143
    rhs       balance_5_3           156
    rhs       balance_5_5           114
    rhs       balance_5_6           148
    rhs       balance_5_7            61
    rhs       balance_5_8            75
    rhs       balance_5_9           154
    rhs       balance_5_10           113
    rhs       balance_5_11           101
    rhs       balance_5_12           127
    rhs       balance_5_13           101
    rhs       balance_5_14           176
    rhs       balance_6_0            28
    rhs       balance_6_1            43
    rhs       balance_6_2           107
    rhs       balance_6_3           151
    rhs       balance_6_4            31
    rhs       balance_6_6           141
    rhs       balance_6_8           159
    rhs       balance_6_9            50
    rhs       balance_6_10           108
    rhs       balance_6_11           148
    rhs       balance_6_12            77
    rhs       balance_6_13            50
    rhs       balance_6_14            96
    rhs       balance_6_15            33
    rhs       balance_7_0            55
    rhs       balance_7_1           156
    rhs       balance_7_3           157
    rhs       balance_7_4           154
    rhs       balance_7_5           160
    rhs       balance_7_6            69
    rhs       balance_7_7            95
    rhs       balance_7_8           118
    rhs       balance_7_9            63
    rhs       balance_7_10           167
    rhs       balance_7_12           154
    rhs       balance_7_13           123
    rhs       balance_7_14            60
    rhs       balance_7_15           135
    rhs       balance_8_0            86
    rhs       balance_8_1           153
    rhs       balance_8_3            65
    rhs       balance_8_4            95
    rhs       balance_8_5            54
    rhs       balance_8_6           130
    rhs       balance_8_7           122
    rhs       balance_8_8           155
    rhs       balance_8_9           148
    rhs       balance_8_10           176
    rhs       balance_8_11           174
    rhs       balance_8_12           163
    rhs       balance_8_13            44
    rhs       balance_8_14            26
    rhs       balance_8_15            97
    rhs       balance_9_0            75
    rhs       balance_9_1           163
    rhs       balance_9_2           147
    rhs       balance_9_3            87
    rhs       balance_9_4           112
    rhs       balance_9_5           114
    rhs       balance_9_6           162
    rhs       balance_9_7            23
    rhs       balance_9_8            98
    rhs       balance_9_9           127
    rhs       balance_9_10            92
    rhs       balance_9_11           167
    rhs       balance_9_12           172
    rhs       balance_9_13           152
    rhs       balance_9_14            94
    rhs       balance_10_0            31
    rhs       balance_10_1           125
    rhs       balance_10_2            62
    rhs       balance_10_3            59
    rhs       balance_10_4           128
    rhs       balance_10_5           142
    rhs       balance_10_6           162
    rhs       balance_10_7            53
    rhs       balance_10_8           159
    rhs       balance_10_9           153
    rhs       balance_10_10            70
    rhs       balance_10_11            30
    rhs       balance_10_13           152
    rhs       balance_10_14            93
    rhs       balance_10_15            46
    rhs       balance_11_0            43
    rhs       balance_11_1            80
    rhs       balance_11_2           141
    rhs       balance_11_3            70
    rhs       balance_11_4            25
    rhs       balance_11_5           130
    rhs       balance_11_6           139
    rhs       balance_11_7            48
    rhs       balance_11_8           109
    rhs       balance_11_10           100
    rhs       balance_11_11            20
    rhs       balance_11_12           121
    rhs       balance_11_14           108
    rhs       balance_12_0           117
    rhs       balance_12_1            36
    rhs       balance_12_2            78
    rhs       balance_12_3           121
    rhs       balance_12_4           142
    rhs       balance_12_5            80
    rhs       balance_12_6            23
    rhs       balance_12_7           136
    rhs       balance_12_8           100
    rhs       balance_12_10            45
    rhs       balance_12_11            88
    rhs       balance_12_12           161
    rhs       balance_12_13           158
    rhs       balance_12_14            70
    rhs       balance_12_15           121
    rhs       balance_13_2            62
    rhs       balance_13_3            74
    rhs       balance_13_4           174
    rhs       balance_13_5           106
    rhs       balance_13_6           159
    rhs       balance_13_7            51
    rhs       balance_13_8           141
    rhs       balance_13_9           179
    rhs       balance_13_11            58
    rhs       balance_13_12            43
    rhs       balance_13_13            61
    rhs       balance_13_14            69
    rhs       balance_13_15            31
    rhs       balance_14_1            61
    rhs       balance_14_3           142
    rhs       balance_14_4            47
    rhs       balance_14_5           131
    rhs       balance_14_6           143
    rhs       balance_14_7            40
    rhs       balance_14_8            40
    rhs       balance_14_9            80
    rhs       balance_14_10            30
    rhs       balance_14_11            87
    rhs       balance_14_12            96
    rhs       balance_14_13           126
    rhs       balance_14_14           111
    rhs       balance_14_15            92
    rhs       balance_15_0            55
    rhs       balance_15_1           113
    rhs       balance_15_2            92
    rhs       balance_15_3           154
    rhs       balance_15_5           136
    rhs       balance_15_6           111
    rhs       balance_15_7            78
    rhs       balance_15_8            65
    rhs       balance_15_9            91
    rhs       balance_15_10           111
    rhs       balance_15_11            78
    rhs       balance_15_12            43
    rhs       balance_15_13            37
    rhs       balance_15_14            27
    rhs       balance_16_1            65
    rhs       balance_16_2            48
    rhs       balance_16_4           134
    rhs       balance_16_5            70
    rhs       balance_16_6           167
    rhs       balance_16_7           112
    rhs       balance_16_8            42
    rhs       balance_16_10           161
    rhs       balance_16_11           143
    rhs       balance_16_12            45
    rhs       balance_16_13           146
    rhs       balance_16_14           132
    rhs       balance_17_0           134
    rhs       balance_17_1           115
    rhs       balance_17_3           166
    rhs       balance_17_4           176
    rhs       balance_17_5           130
    rhs       balance_17_6            77
    rhs       balance_17_7           100
    rhs       balance_17_8           109
    rhs       balance_17_9            32
    rhs       balance_17_13            54
    rhs       balance_17_14            62
    rhs       balance_17_15            41
    rhs       balance_18_1           100
    rhs       balance_18_2            63
    rhs       balance_18_3           145
    rhs       balance_18_4           173
    rhs       balance_18_5            67
    rhs       balance_18_6           163
    rhs       balance_18_7           143
    rhs       balance_18_8           147
    rhs       balance_18_9           104
    rhs       balance_18_10           165
    rhs       balance_18_12            34
    rhs       balance_18_13           174
    rhs       balance_18_14            98
    rhs       balance_19_1            67
    rhs       balance_19_2           121
    rhs       balance_19_3           155
    rhs       balance_19_4           148
    rhs       balance_19_5            39
    rhs       balance_19_6           175
    rhs       balance_19_7           137
    rhs       balance_19_8           131
    rhs       balance_19_9            50
    rhs       balance_19_10           167
    rhs       balance_19_11            82
    rhs       balance_19_12           170
    rhs       balance_19_13            57
    rhs       balance_19_14            34
    rhs       balance_19_15           154
    rhs       balance_20_0           113
    rhs       balance_20_1            82
    rhs       balance_20_2           176
    rhs       balance_20_3           175
    rhs       balance_20_5           120
    rhs       balance_20_6           149
    rhs       balance_20_7           130
    rhs       balance_20_8           116
    rhs       balance_20_10           105
    rhs       balance_20_11            69
    rhs       balance_20_12            42
    rhs       balance_20_13            83
    rhs       balance_20_14           131
    rhs       balance_20_15           170
    rhs       balance_21_0           174
    rhs       balance_21_1            52
    rhs       balance_21_2            24
    rhs       balance_21_3           178
    rhs       balance_21_4           127
    rhs       balance_21_5           141
    rhs       balance_21_6           150
    rhs       balance_21_10           122
    rhs       balance_21_11            80
    rhs       balance_21_14           134
    rhs       balance_21_15           100
    rhs       balance_22_0            23
    rhs       balance_22_1            22
    rhs       balance_22_2            50
    rhs       balance_22_3            98
    rhs       balance_22_4           115
    rhs       balance_22_5           175
    rhs       balance_22_7            65
    rhs       balance_22_8           102
    rhs       balance_22_9           139
    rhs       balance_22_10           161
    rhs       balance_22_11            90
    rhs       balance_22_12           134
    rhs       balance_22_13            53
    rhs       balance_22_14            93
    rhs       balance_22_15           164
    rhs       balance_23_0            81
    rhs       balance_23_1            22
    rhs       balance_23_2           146
    rhs       balance_23_3            68
    rhs       balance_23_4            90
    rhs       balance_23_5           179
    rhs       balance_23_6            81
    rhs       balance_23_7            61
    rhs       balance_23_8            57
    rhs       balance_23_9           155
    rhs       balance_23_10            54
    rhs       balance_23_12            57
    rhs       balance_23_13           148
    rhs       balance_23_15           120
    rhs       capacity_0          2554
    rhs       capacity_1          2554
    rhs       capacity_2          2554
    rhs       capacity_3          2554
    rhs       capacity_4          2554
    rhs       capacity_5          2554
    rhs       capacity_6          2554
    rhs       capacity_7          2554
    rhs       capacity_8          2554
    rhs       capacity_9          2554
    rhs       capacity_10          2554
    rhs       capacity_11          2554
    rhs       capacity_12          2554
    rhs       capacity_13          2554
    rhs       capacity_14          2554
    rhs       capacity_15          2554
BOUNDS
 UP bnd       setup_0_0             1
 UP bnd       setup_0_1             1
 UP bnd       setup_0_2             1
 UP bnd       setup_0_3             1
 UP bnd       setup_0_4             1
 UP bnd       setup_0_5             1
 UP bnd       setup_0_6             1
 UP bnd       setup_0_7             1
 UP bnd       setup_0_8             1
 UP bnd       setup_0_9             1
 UP bnd       setup_0_10             1
 UP bnd       setup_0_11             1
 UP bnd       setup_0_12             1
 UP bnd       setup_0_13             1
 UP bnd       setup_0_14             1
 UP bnd       setup_0_15             1
 UP bnd       setup_1_0             1
 UP bnd       setup_1_1             1
 UP bnd       setup_1_2             1
 UP bnd       setup_1_3             1
 UP bnd       setup_1_4             1
 UP bnd       setup_1_5             1
 UP bnd       setup_1_6             1
 UP bnd       setup_1_7             1
 UP bnd       setup_1_8             1
 UP bnd       setup_1_9             1
 UP bnd       setup_1_10             1
 UP bnd       setup_1_11             1
 UP bnd       setup_1_12             1
 UP bnd       setup_1_13             1
 UP bnd       setup_1_14             1
 UP bnd       setup_1_15             1
 UP bnd       setup_2_0             1
 UP bnd       setup_2_1             1
 UP bnd       setup_2_2             1
 UP bnd       setup_2_3             1
 UP bnd       setup_2_4             1
 UP bnd       setup_2_5             1
 UP bnd       setup_2_6             1
 UP bnd       setup_2_7             1
 UP bnd       setup_2_8             1
 UP bnd       setup_2_9             1
 UP bnd       setup_2_10             1
 UP bnd       setup_2_11             1
 UP bnd       setup_2_12             1
 UP bnd       setup_2_13             1
 UP bnd       setup_2_14             1
 UP bnd       setup_2_15             1
 UP bnd       setup_3_0             1
 UP bnd       setup_3_1             1
 UP bnd       setup_3_2             1
 UP bnd       setup_3_3             1
 UP bnd       setup_3_4             1
 UP bnd       setup_3_5             1
 UP bnd       setup_3_6             1
 UP bnd       setup_3_7             1
 UP bnd       setup_3_8             1
 UP bnd       setup_3_9             1
 UP bnd       setup_3_10             1
 UP bnd       setup_3_11             1
 UP bnd       setup_3_12             1
 UP bnd       setup_3_13             1
 UP bnd       setup_3_14             1
 UP bnd       setup_3_15             1
 UP bnd       setup_4_0             1
 UP bnd       setup_4_1             1
 UP bnd       setup_4_2             1
 UP bnd       setup_4_3             1
 UP bnd       setup_4_4             1
 UP bnd       setup_4_5             1
 UP bnd       setup_4_6             1
 UP bnd       setup_4_7             1
 UP bnd       setup_4_8             1
 UP bnd       setup_4_9             1
 UP bnd       setup_4_10             1
 UP bnd       setup_4_11             1
 UP bnd       setup_4_12             1
 UP bnd       setup_4_13             1
 UP bnd       setup_4_14             1
 UP bnd       setup_4_15             1
 UP bnd       setup_5_0             1
 UP bnd       setup_5_1             1
 UP bnd       setup_5_2             1
 UP bnd       setup_5_3             1
 UP bnd       setup_5_4             1
 UP bnd       setup_5_5             1
 UP bnd       setup_5_6             1
 UP bnd       setup_5_7             1
 UP bnd       setup_5_8             1
 UP bnd       setup_5_9             1
 UP bnd       setup_5_10             1
 UP bnd       setup_5_11             1
 UP bnd       setup_5_12             1
 UP bnd       setup_5_13             1
 UP bnd       setup_5_14             1
 UP bnd       setup_5_15             1
 UP bnd       setup_6_0             1
 UP bnd       setup_6_1             1
 UP bnd       setup_6_2             1
 UP bnd       setup_6_3             1
 UP bnd       setup_6_4             1
 UP bnd       setup_6_5             1
 UP bnd       setup_6_6             1
 UP bnd       setup_6_7             1
 UP bnd       setup_6_8             1
 UP bnd       setup_6_9             1
 UP bnd       setup_6_10             1
 UP bnd       setup_6_11             1
 UP bnd       setup_6_12             1
 UP bnd       setup_6_13             1
 UP bnd       setup_6_14             1
 UP bnd       setup_6_15             1
 UP bnd       setup_7_0             1
 UP bnd       setup_7_1             1
 UP bnd       setup_7_2             1
 UP bnd       setup_7_3             1
 UP bnd       setup_7_4             1
 UP bnd       setup_7_5             1
 UP bnd       setup_7_6             1
 UP bnd       setup_7_7             1
 UP bnd       setup_7_8             1
 UP bnd       setup_7_9             1
 UP bnd       setup_7_10             1
 UP bnd       setup_7_11             1
 UP bnd       setup_7_12             1
 UP bnd       setup_7_13             1
 UP bnd       setup_7_14             1
 UP bnd       setup_7_15             1
 UP bnd       setup_8_0             1
 UP bnd       setup_8_1             1
 UP bnd       setup_8_2             1
 UP bnd       setup_8_3             1
 UP bnd       setup_8_4             1
 UP bnd       setup_8_5             1
 UP bnd       setup_8_6             1
 UP bnd       setup_8_7             1
 UP bnd       setup_8_8             1
 UP bnd       setup_8_9             1
 UP bnd       setup_8_10             1
 UP bnd       setup_8_11             1
 UP bnd       setup_8_12             1
 UP bnd       setup_8_13             1
 UP bnd       setup_8_14             1
 UP bnd       setup_8_15             1
 UP bnd       setup_9_0             1
 UP bnd       setup_9_1             1
 UP bnd       setup_9_2             1
 UP bnd       setup_9_3             1
 UP bnd       setup_9_4             1
 UP bnd       setup_9_5             1
 UP bnd       setup_9_6             1
 UP bnd       setup_9_7             1
 UP bnd       setup_9_8             1
 UP bnd       setup_9_9             1
 UP bnd       setup_9_10             1
 UP bnd       setup_9_11             1
 UP bnd       setup_9_12             1
 UP bnd       setup_9_13             1
 UP bnd       setup_9_14             1
 UP bnd       setup_9_15             1
 UP bnd       setup_10_0             1
 UP bnd       setup_10_1             1
 UP bnd       setup_10_2             1
 UP bnd       setup_10_3             1
 UP bnd       setup_10_4             1
 UP bnd       setup_10_5             1
 UP bnd       setup_10_6             1
 UP bnd       setup_10_7             1
 UP bnd       setup_10_8             1
 UP bnd       setup_10_9             1
 UP bnd       setup_10_10             1
 UP bnd       setup_10_11             1
 UP bnd       setup_10_12             1
 UP bnd       setup_10_13             1
 UP bnd       setup_10_14             1
 UP bnd       setup_10_15             1
 UP bnd       setup_11_0             1
 UP bnd       setup_11_1             1
 UP bnd       setup_11_2             1
 UP bnd       setup_11_3             1
 UP bnd       setup_11_4             1
 UP bnd       setup_11_5             1
 UP bnd       setup_11_6             1
 UP bnd       setup_11_7             1
 UP bnd       setup_11_8             1
 UP bnd       setup_11_9             1
 UP bnd       setup_11_10             1
 UP bnd       setup_11_11             1
 UP bnd       setup_11_12             1
 UP bnd       setup_11_13             1
 UP bnd       setup_11_14             1
 UP bnd       setup_11_15             1
 UP bnd       setup_12_0             1
 UP bnd       setup_12_1             1
 UP bnd       setup_12_2             1
 UP bnd       setup_12_3             1
 UP bnd       setup_12_4             1
 UP bnd       setup_12_5             1
 UP bnd       setup_12_6             1
 UP bnd       setup_12_7             1
 UP bnd       setup_12_8             1
 UP bnd       setup_12_9             1
 UP bnd       setup_12_10             1
 UP bnd       setup_12_11             1
 UP bnd       setup_12_12             1
 UP bnd       setup_12_13             1
 UP bnd       setup_12_14             1
 UP bnd       setup_12_15             1
 UP bnd       setup_13_0             1
 UP bnd       setup_13_1             1
 UP bnd       setup_13_2             1
 UP bnd       setup_13_3             1
 UP bnd       setup_13_4             1
 UP bnd       setup_13_5             1
 UP bnd       setup_13_6             1
 UP bnd       setup_13_7             1
 UP bnd       setup_13_8             1
 UP bnd       setup_13_9             1
 UP bnd       setup_13_10             1
 UP bnd       setup_13_11             1
 UP bnd       setup_13_12             1
 UP bnd       setup_13_13             1
 UP bnd       setup_13_14             1
 UP bnd       setup_13_15             1
 UP bnd       setup_14_0             1
 UP bnd       setup_14_1             1
 UP bnd       setup_14_2             1
 UP bnd       setup_14_3             1
 UP bnd       setup_14_4             1
 UP bnd       setup_14_5             1
 UP bnd       setup_14_6             1
 UP bnd       setup_14_7             1
 UP bnd       setup_14_8             1
 UP bnd       setup_14_9             1
 UP bnd       setup_14_10             1
 UP bnd       setup_14_11             1
 UP bnd       setup_14_12             1
 UP bnd       setup_14_13             1
 UP bnd       setup_14_14             1
 UP bnd       setup_14_15             1
 UP bnd       setup_15_0             1
 UP bnd       setup_15_1             1
 UP bnd       setup_15_2             1
 UP bnd       setup_15_3             1
 UP bnd       setup_15_4             1
 UP bnd       setup_15_5             1
 UP bnd       setup_15_6             1
 UP bnd       setup_15_7             1
 UP bnd       setup_15_8             1
 UP bnd       setup_15_9             1
 UP bnd       setup_15_10             1
 UP bnd       setup_15_11             1
 UP bnd       setup_15_12             1
 UP bnd       setup_15_13             1
 UP bnd       setup_15_14             1
 UP bnd       setup_15_15             1
 UP bnd       setup_16_0             1
 UP bnd       setup_16_1             1
 UP bnd       setup_16_2             1
 UP bnd       setup_16_3             1
 UP bnd       setup_16_4             1
 UP bnd       setup_16_5             1
 UP bnd       setup_16_6             1
 UP bnd       setup_16_7             1
 UP bnd       setup_16_8             1
 UP bnd       setup_16_9             1
 UP bnd       setup_16_10             1
 UP bnd       setup_16_11             1
 UP bnd       setup_16_12             1
 UP bnd       setup_16_13             1
 UP bnd       setup_16_14             1
 UP bnd       setup_16_15             1
 UP bnd       setup_17_0             1
 UP bnd       setup_17_1             1
 UP bnd       setup_17_2             1
 UP bnd       setup_17_3             1
 UP bnd       setup_17_4             1
 UP bnd       setup_17_5             1
 UP bnd       setup_17_6             1
 UP bnd       setup_17_7             1
 UP bnd       setup_17_8             1
 UP bnd       setup_17_9             1
 UP bnd       setup_17_10             1
 UP bnd       setup_17_11             1
 UP bnd       setup_17_12             1
 UP bnd       setup_17_13             1
 UP bnd       setup_17_14             1
 UP bnd       setup_17_15             1
 UP bnd       setup_18_0             1
 UP bnd       setup_18_1             1
 UP bnd       setup_18_2             1
 UP bnd       setup_18_3             1
 UP bnd       setup_18_4             1
 UP bnd       setup_18_5             1
 UP bnd       setup_18_6             1
 UP bnd       setup_18_7             1
 UP bnd       setup_18_8             1
 UP bnd       setup_18_9             1
 UP bnd       setup_18_10             1
 UP bnd       setup_18_11             1
 UP bnd       setup_18_12             1
 UP bnd       setup_18_13             1
 UP bnd       setup_18_14             1
 UP bnd       setup_18_15             1
 UP bnd       setup_19_0             1
 UP bnd       setup_19_1             1
 UP bnd       setup_19_2             1
 UP bnd       setup_19_3             1
 UP bnd       setup_19_4             1
 UP bnd       setup_19_5             1
 UP bnd       setup_19_6             1
 UP bnd       setup_19_7             1
 UP bnd       setup_19_8             1
 UP bnd       setup_19_9             1
 UP bnd       setup_19_10             1
 UP bnd       setup_19_11             1
 UP bnd       setup_19_12             1
 UP bnd       setup_19_13             1
 UP bnd       setup_19_14             1
 UP bnd       setup_19_15             1
 UP bnd       setup_20_0             1
 UP bnd       setup_20_1             1
 UP bnd       setup_20_2             1
 UP bnd       setup_20_3             1
 UP bnd       setup_20_4             1
 UP bnd       setup_20_5             1
 UP bnd       setup_20_6             1
 UP bnd       setup_20_7             1
 UP bnd       setup_20_8             1
 UP bnd       setup_20_9             1
 UP bnd       setup_20_10             1
 UP bnd       setup_20_11             1
 UP bnd       setup_20_12             1
 UP bnd       setup_20_13             1
 UP bnd       setup_20_14             1
 UP bnd       setup_20_15             1
 UP bnd       setup_21_0             1
 UP bnd       setup_21_1             1
 UP bnd       setup_21_2             1
 UP bnd       setup_21_3             1
 UP bnd       setup_21_4             1
 UP bnd       setup_21_5             1
 UP bnd       setup_21_6             1
 UP bnd       setup_21_7             1
 UP bnd       setup_21_8             1
 UP bnd       setup_21_9             1
 UP bnd       setup_21_10             1
 UP bnd       setup_21_11             1
 UP bnd       setup_21_12             1
 UP bnd       setup_21_13             1
 UP bnd       setup_21_14             1
 UP bnd       setup_21_15             1
 UP bnd       setup_22_0             1
 UP bnd       setup_22_1             1
 UP bnd       setup_22_2             1
 UP bnd       setup_22_3             1
 UP bnd       setup_22_4             1
 UP bnd       setup_22_5             1
 UP bnd       setup_22_6             1
 UP bnd       setup_22_7             1
 UP bnd       setup_22_8             1
 UP bnd       setup_22_9             1
 UP bnd       setup_22_10             1
 UP bnd       setup_22_11             1
 UP bnd       setup_22_12             1
 UP bnd       setup_22_13             1
 UP bnd       setup_22_14             1
 UP bnd       setup_22_15             1
 UP bnd       setup_23_0             1
 UP bnd       setup_23_1             1
 UP bnd       setup_23_2             1
 UP bnd       setup_23_3             1
 UP bnd       setup_23_4             1
 UP bnd       setup_23_5             1
 UP bnd       setup_23_6             1
 UP bnd       setup_23_7             1
 UP bnd       setup_23_8             1
 UP bnd       setup_23_9             1
 UP bnd       setup_23_10             1
 UP bnd       setup_23_11             1
 UP bnd       setup_23_12             1
 UP bnd       setup_23_13             1
 UP bnd       setup_23_14             1
 UP bnd       setup_23_15             1
ENDATA
